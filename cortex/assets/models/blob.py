from django.db import models
from django.utils import timezone

from cortex.accounts.models import Workspace
from cortex.core.ids import primary_id


def blob_name(workspace_id: str, sha256: str) -> str:
    return f"blobs/{workspace_id}/{sha256[:2]}/{sha256}"


class Blob(models.Model):
    """Bytes, named by their digest. A workspace stores them once, and never shares them with another."""

    id = primary_id("blob")
    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="+", db_index=False)
    sha256 = models.CharField(max_length=64)
    size = models.PositiveBigIntegerField()
    created_at = models.DateTimeField(default=timezone.now)
    verified_at = models.DateTimeField(default=timezone.now, db_index=True)
    damaged_at = models.DateTimeField(null=True, help_text="Its file was found missing or changed.")
    released_at = models.DateTimeField(null=True, help_text="A user of it was deleted; it goes if that was the last.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["workspace", "sha256"], name="one_blob_per_digest")]
        indexes = [models.Index(fields=["id"], condition=models.Q(released_at__isnull=False), name="blob_released")]

    @property
    def name(self) -> str:
        return blob_name(self.workspace_id, self.sha256)
