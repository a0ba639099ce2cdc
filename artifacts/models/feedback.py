from django.db import models
from django.utils import timezone

from artifacts.models.artifact import Artifact
from cortex.accounts.models import Principal


class Vote(models.Model):
    artifact = models.ForeignKey(Artifact, models.CASCADE, related_name="votes", db_index=False)
    principal = models.ForeignKey(Principal, models.CASCADE, related_name="+", db_index=False)
    value = models.SmallIntegerField()
    version = models.PositiveIntegerField()
    cast_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["artifact", "principal"], name="one_vote_per_principal"),
            models.CheckConstraint(condition=models.Q(value__in=[-1, 1]), name="vote_is_for_or_against"),
        ]


class View(models.Model):
    """The last day on which a principal was counted as viewing an artifact."""

    artifact = models.ForeignKey(Artifact, models.CASCADE, related_name="+", db_index=False)
    principal = models.ForeignKey(Principal, models.CASCADE, related_name="+", db_index=False)
    day = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["artifact", "principal"], name="one_view_per_principal")]


class Reading(models.Model):
    """The highest version of an artifact that a person has read on a page, and when they first read it."""

    artifact = models.ForeignKey(Artifact, models.CASCADE, related_name="readings", db_index=False)
    principal = models.ForeignKey(Principal, models.CASCADE, related_name="+", db_index=False)
    version = models.PositiveIntegerField()
    # Opening the page moves `version` on, and "since I last read" must still have somewhere to start.
    previous_version = models.PositiveIntegerField(null=True)
    read_at = models.DateTimeField(default=timezone.now)
    # Kept by a trigger on the artifact. Only a reading that has one can be news, so the home page skips the rest.
    overtaken_at = models.DateTimeField(null=True, help_text="The last edit or retirement that left it behind.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["artifact", "principal"], name="one_reading_per_principal")]
        indexes = [
            models.Index(
                fields=["principal", "-overtaken_at", "artifact"],
                condition=models.Q(overtaken_at__isnull=False),
                name="overtaken_readings",
            )
        ]
