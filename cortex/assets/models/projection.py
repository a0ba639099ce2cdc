from django.db import models
from django.utils import timezone

from cortex.assets.models.asset import AssetVersion
from cortex.assets.models.blob import Blob


class Projection(models.Model):
    """Something derived from a version, which can always be made again. A pending or stale row is work to do."""

    class Kind(models.TextChoices):
        PLAIN_TEXT = "plain_text"
        PDF_TEXT = "pdf_text"
        JSON_SUMMARY = "json_summary"
        THUMBNAIL = "thumbnail"
        PREVIEW = "preview"

    class Status(models.TextChoices):
        PENDING = "pending"
        READY = "ready"
        FAILED = "failed"
        STALE = "stale"

    version = models.ForeignKey(AssetVersion, models.CASCADE, related_name="projections", db_index=False)
    kind = models.CharField(max_length=20, choices=Kind)
    status = models.CharField(max_length=10, choices=Status, default=Status.PENDING)
    blob = models.ForeignKey(Blob, models.RESTRICT, null=True, related_name="projections")
    media_type = models.CharField(max_length=100, blank=True)
    error = models.CharField(max_length=500, blank=True)
    projector_version = models.CharField(max_length=40, blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now, help_text="A worker that takes it moves this ahead.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["version", "kind"], name="one_projection_per_kind")]
        indexes = [
            models.Index(fields=["due_at"], condition=models.Q(status__in=["pending", "stale"]), name="projection_due")
        ]
