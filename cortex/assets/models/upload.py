from django.db import models
from django.utils import timezone

from cortex.accounts.models import Principal, Workspace
from cortex.accounts.visibility import WorkspaceQuerySet
from cortex.core.ids import IdField, primary_id


class Upload(models.Model):
    """A file that arrives in pieces. They wait in the database, so any server can take the next one after any crash."""

    id = primary_id("upload")
    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="+")
    created_by = models.ForeignKey(Principal, models.CASCADE, related_name="+")
    description = models.JSONField(help_text="The fields of the asset to be.")
    context = models.JSONField(default=dict, help_text="Whatever the transport wants back at the end.")
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64, blank=True)
    received = models.PositiveBigIntegerField(default=0)
    piece_count = models.PositiveIntegerField(default=0)
    asset_id = IdField(blank=True, help_text="Set once it is finished.")
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(db_index=True)

    objects = WorkspaceQuerySet.as_manager()


class UploadPiece(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="pieces", db_index=False)
    offset = models.PositiveBigIntegerField()
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["upload", "offset"], name="one_piece_per_offset")]
