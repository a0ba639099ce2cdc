from django.db import models
from django.db.models import Q

from artifacts.models.artifact import Artifact
from cortex.accounts.models import Principal
from cortex.core.ids import IdField, primary_id


class Check(models.Model):
    """Where one reporter's check of an artifact stands. Its results are the evidence links that name it."""

    class Outcome(models.TextChoices):
        PASS = "pass"
        FAIL = "fail"

    id = primary_id("check")
    artifact = models.ForeignKey(Artifact, models.CASCADE, related_name="checks", db_index=False)
    reporter = models.ForeignKey(Principal, models.PROTECT, related_name="+", db_index=False)
    name = models.CharField(max_length=100)
    outcome = models.CharField(max_length=4, choices=Outcome)
    reported_at = models.DateTimeField()
    stale_at = models.DateTimeField(null=True)
    retired_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["artifact", "reporter", "name"], name="one_check_per_name")]
        indexes = [models.Index(fields=["stale_at"], condition=Q(retired_at=None), name="check_by_expiry")]


class Flag(models.Model):
    """A reason for attention that has begun and not ended. The row is why each is announced only once."""

    class Code(models.TextChoices):
        CHECK_FAILING = "check_failing"
        CHECK_STALE = "check_stale"
        MARKED_INCORRECT = "marked_incorrect"
        CITES_RETIRED = "cites_retired"
        CITES_INCORRECT = "cites_incorrect"

    id = models.BigAutoField(primary_key=True)
    artifact = models.ForeignKey(Artifact, models.CASCADE, related_name="flags", db_index=False)
    code = models.CharField(max_length=20, choices=Code)
    cause_id = IdField(blank=True, db_index=True, help_text="The check or the cited artifact.")
    is_reviewed = models.BooleanField(default=False, help_text="The cause remains, but a review found it harmless.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["artifact", "code", "cause_id"], name="one_flag_per_cause")]


class FlagChange(models.Model):
    """Until a sweep has dealt with this, the artifact's `is_flagged` may be out of date.

    Setting that at once would lock every citing artifact, for as long as an import lasts.
    """

    id = models.BigAutoField(primary_key=True)
    artifact = models.ForeignKey(Artifact, models.CASCADE, related_name="+")
