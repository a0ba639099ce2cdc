from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone

from cortex.accounts.models import Principal, Workspace
from cortex.core.history import append_only
from cortex.core.ids import IdField, primary_id


class Redaction(models.Model):
    """Who erased something, when and why. It never says what, and outlives a draft that is deleted."""

    id = primary_id("redaction")
    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="+")
    subject_id = IdField(help_text="What the admin named. Its prefix tells its kind.")
    owner_id = IdField(db_index=True, help_text="The artifact, thread or observation that the subject belongs to.")
    version = models.PositiveIntegerField(null=True)
    sha256_before = models.CharField(max_length=64)
    sha256_after = models.CharField(max_length=64)
    changes = models.JSONField(help_text="Each changed row's id, version, sha256_before and sha256_after.")
    also_in = ArrayField(IdField(), help_text="What else in the workspace held the text at that moment.")
    reason = models.TextField()
    redacted_by = models.ForeignKey(Principal, models.PROTECT, related_name="+", db_index=False)
    redacted_at = models.DateTimeField(default=timezone.now)

    class Meta:
        triggers = append_only()
