from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone

from artifacts.models.artifact import Artifact
from artifacts.text import ArtifactText
from cortex.accounts.models import Principal
from cortex.core.history import append_only
from cortex.core.ids import IdField, primary_id
from cortex.core.rendered import RenderedModel


class Version(RenderedModel):
    """An artifact's text at one moment."""

    markdown_fields = ("body", "summary")

    id = primary_id("version")
    artifact = models.ForeignKey(Artifact, models.CASCADE, related_name="versions", db_index=False)
    number = models.PositiveIntegerField()
    title = models.CharField(max_length=300)
    summary_md = models.TextField(blank=True)
    summary_html = models.TextField(blank=True)
    body_md = models.TextField(blank=True)
    body_html = models.TextField(blank=True)
    sha256 = models.CharField(max_length=64)
    linked_ids = ArrayField(IdField(), default=list, help_text="The artifacts that the text links to.")
    note = models.CharField(max_length=200, blank=True)
    lines_added = models.PositiveIntegerField(null=True)
    lines_removed = models.PositiveIntegerField(null=True)
    created_by = models.ForeignKey(Principal, models.PROTECT, related_name="+", db_index=False)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["artifact", "number"], name="one_version_per_number")]
        triggers = append_only("summary_html", "body_html", "renderer_version")

    @property
    def text(self) -> ArtifactText:
        return ArtifactText(title=self.title, summary_md=self.summary_md, body_md=self.body_md)
