from django.db import models
from django.db.models import Q
from django.utils import timezone

from cortex.accounts.content import Content
from cortex.accounts.models import Principal, Workspace
from cortex.accounts.visibility import ContentQuerySet
from cortex.assets.models.blob import Blob
from cortex.core.history import append_only
from cortex.core.ids import IdField, primary_id


class Asset(Content):
    """A file under a stable ID. Its content lives in versions."""

    class Status(models.TextChoices):
        READY = "ready"
        PENDING = "pending"
        QUARANTINED = "quarantined"
        DELETED = "deleted"
        MISSING_EXTERNAL_SOURCE = "missing_external_source"
        FAILED = "failed"

    class CreatorKind(models.TextChoices):
        USER = "user"
        AGENT = "agent"
        TOOL = "tool"
        TASK = "task"
        SYSTEM = "system"
        IMPORT = "import"
        EXTERNAL_AGENT = "external_agent"

    id = primary_id("asset")
    external_id = models.CharField(max_length=255, blank=True, help_text="Chosen by the caller.")
    current_version = models.ForeignKey("AssetVersion", models.RESTRICT, related_name="+")
    created_by_kind = models.CharField(max_length=20, choices=CreatorKind)
    is_marked_sensitive = models.BooleanField(default=False, help_text="Otherwise it follows what it is attached to.")
    updated_at = models.DateTimeField(default=timezone.now)
    trashed_at = models.DateTimeField(null=True)

    objects = ContentQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["workspace", "external_id"], condition=~Q(external_id=""), name="one_asset_per_external_id"
            )
        ]
        indexes = [models.Index(fields=["workspace", "created_at", "id"], name="asset_by_time")]

    def get_absolute_url(self) -> str:
        return f"/files/{self.id}"

    @property
    def title(self) -> str:
        return self.current_version.file_name

    @property
    def status(self) -> str:
        if self.trashed_at:
            return self.Status.DELETED
        blob = self.current_version.blob
        return self.Status.QUARANTINED if blob and blob.damaged_at else self.Status.READY


class AssetVersion(models.Model):
    class Kind(models.TextChoices):
        FILE = "file"
        TEXT = "text"
        IMAGE = "image"
        AUDIO = "audio"
        VIDEO = "video"
        PDF = "pdf", "PDF"
        SPREADSHEET = "spreadsheet"
        ARCHIVE = "archive"
        JSON = "json", "JSON"
        GENERATED_IMAGE = "generated_image"
        SCREENSHOT = "screenshot"
        WORKSPACE_FILE = "workspace_file"
        DIRECTORY_MANIFEST = "directory_manifest"
        UNKNOWN = "unknown"

    class Category(models.TextChoices):
        DOCUMENT = "document"
        DATASET = "dataset"
        CODE = "code"
        IMAGE = "image"
        STRUCTURED = "structured"

    class Inline(models.TextChoices):
        """The bytes came as a value in a request, and are given back as one."""

        TEXT = "text"
        JSON = "json"

    id = primary_id("av")
    asset = models.ForeignKey(Asset, models.CASCADE, related_name="versions", db_index=False)
    number = models.PositiveIntegerField()
    file_name = models.CharField(max_length=255)
    media_type = models.CharField(max_length=255)
    kind = models.CharField(max_length=20, choices=Kind)
    category = models.CharField(max_length=12, choices=Category)
    blob = models.ForeignKey(Blob, models.RESTRICT, null=True, related_name="versions")
    inline = models.CharField(max_length=4, choices=Inline, blank=True)
    storage_url = models.TextField(blank=True, help_text="Where the content lives elsewhere. It is never fetched.")
    stated_size = models.PositiveBigIntegerField(null=True, help_text="Of external content, as the caller gave it.")
    schema_url = models.TextField(blank=True)
    metadata = models.JSONField(default=dict)
    created_by = models.ForeignKey(Principal, models.PROTECT, related_name="+", db_index=False)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = "version"
        constraints = [
            models.UniqueConstraint(fields=["asset", "number"], name="one_asset_version_per_number"),
            models.CheckConstraint(condition=Q(blob__isnull=False) | ~Q(storage_url=""), name="has_bytes_or_address"),
        ]
        triggers = append_only()

    def get_absolute_url(self) -> str:
        # Authors' text holds this address, which pins the version, so it can never change.
        return f"/files/{self.asset_id}/{self.id}"

    @property
    def size(self) -> int | None:
        return self.blob.size if self.blob else self.stated_size


class Tombstone(models.Model):
    """What remains of a deleted asset: that it existed, and who deleted it."""

    asset_id = IdField(primary_key=True)
    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="+")
    deleted_by = models.ForeignKey(Principal, models.PROTECT, related_name="+", db_index=False)
    deleted_at = models.DateTimeField(default=timezone.now)

    class Meta:
        triggers = append_only()
