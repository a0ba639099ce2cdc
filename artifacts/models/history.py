from django.db import models
from django.utils import timezone

from artifacts.models.artifact import Artifact, Status
from cortex.accounts.models import Principal
from cortex.core.history import append_only
from cortex.core.ids import primary_id


class Move(models.TextChoices):
    CREATE = "create", "created"
    IMPORT = "import", "imported"
    PROPOSE = "propose", "proposed"
    REQUEST_CHANGES = "request-changes", "returned to draft"
    ACCEPT = "accept", "accepted"
    REJECT = "reject", "rejected"
    DEPRECATE = "deprecate", "deprecated"
    SUPERSEDE = "supersede", "superseded"
    REVISE = "revise", "suggested a revision"
    DECLINE_REVISION = "decline-revision", "declined the revision"
    REINSTATE = "reinstate", "reinstated"
    REVIEW = "review", "confirmed that it still holds"


class Acceptance(models.Model):
    """Who accepted which exact text, and on what grounds at that moment."""

    id = primary_id("acceptance")
    artifact = models.ForeignKey(Artifact, models.CASCADE, related_name="acceptances")
    version = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    accepted_by = models.ForeignKey(Principal, models.PROTECT, null=True, related_name="+", db_index=False)
    accepted_at = models.DateTimeField(default=timezone.now)
    is_imported = models.BooleanField(default=False)
    notes = models.TextField(blank=True)
    evidence = models.JSONField(default=list, help_text="Each link's type and ref.")
    votes = models.JSONField(default=list, help_text="Each vote's principal_id, value and version.")

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(is_imported=True, accepted_by__isnull=True)
                | models.Q(is_imported=False, accepted_by__isnull=False),
                name="accepted_by_someone_or_imported",
            )
        ]
        triggers = append_only()


class Transition(models.Model):
    """One move through the lifecycle. The last one before a moment says where the artifact stood then."""

    id = models.BigAutoField(primary_key=True)  # Taken under the artifact's lock, so it gives the true order.
    artifact = models.ForeignKey(Artifact, models.CASCADE, related_name="transitions")
    move = models.CharField(max_length=20, choices=Move)
    from_status = models.CharField(max_length=12, choices=Status, blank=True)
    to_status = models.CharField(max_length=12, choices=Status)
    resolution = models.CharField(max_length=12, choices=Artifact.Resolution, blank=True)
    version = models.PositiveIntegerField()
    acceptance = models.ForeignKey(Acceptance, models.RESTRICT, null=True, related_name="+")
    successor = models.ForeignKey(Artifact, models.RESTRICT, null=True, related_name="+")
    review_by_date = models.DateField(null=True)
    reason = models.TextField(blank=True)
    actor = models.ForeignKey(Principal, models.PROTECT, related_name="+", db_index=False)
    occurred_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [models.Index(fields=["occurred_at", "artifact"], name="transition_by_time")]
        triggers = append_only()


class Verification(models.Model):
    """A member's finding, with evidence, that a version is right or wrong."""

    class Outcome(models.TextChoices):
        VERIFIED = "verified"
        INCORRECT = "incorrect"

    id = primary_id("verification")
    artifact = models.ForeignKey(Artifact, models.CASCADE, related_name="verifications")
    version = models.PositiveIntegerField()
    status = models.CharField(max_length=12, choices=Outcome)
    evidence_link = models.TextField()
    notes = models.TextField(blank=True)
    verified_by = models.ForeignKey(Principal, models.PROTECT, related_name="+", db_index=False)
    verified_at = models.DateTimeField(default=timezone.now)

    class Meta:
        triggers = append_only()
