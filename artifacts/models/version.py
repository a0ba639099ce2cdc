import re

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone

from artifacts.models.artifact import Artifact
from artifacts.text import ArtifactText
from cortex.accounts.models import Principal
from cortex.core.history import append_only
from cortex.core.ids import ULID_PATTERN, IdField, primary_id
from cortex.core.markdown import Rendered
from cortex.core.rendered import RenderedModel

_ARTIFACT_LINK = re.compile(rf"/artifacts/(artifact_{ULID_PATTERN})")
_RENDERING_COLUMNS = ("linked_ids", "rendering", "render_attempts", "render_after")


class Version(RenderedModel):
    """An artifact's text at one moment."""

    class Rendering(models.TextChoices):
        """The dialect that the HTML is in, or why it isn't yet in the artifact's."""

        GITHUB = "github"
        MKDOCS = "mkdocs"
        PENDING = "pending"
        FAILED = "failed"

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

    rendering = models.CharField(max_length=10, choices=Rendering, default=Rendering.GITHUB)
    render_attempts = models.PositiveSmallIntegerField(default=0)
    render_after = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["artifact", "number"], name="one_version_per_number")]
        indexes = [
            models.Index(fields=["id"], condition=models.Q(rendering="pending"), name="versions_to_render"),
            models.Index(fields=["created_at", "artifact"], name="version_by_time"),
        ]
        triggers = append_only("summary_html", "body_html", "renderer_version", *_RENDERING_COLUMNS)

    def render(self) -> dict[str, Rendered]:
        """As GitHub would. A version in another dialect shows that while it waits for its own again."""
        if self.rendering != self.Rendering.GITHUB:
            self.rendering, self.render_attempts, self.render_after = self.Rendering.PENDING, 0, timezone.now()
        return super().render()

    def keep(self, results: dict[str, Rendered]) -> None:
        super().keep(results)
        links = " ".join(link for rendered in results.values() for link in rendered.links)
        self.linked_ids = sorted(set(_ARTIFACT_LINK.findall(links)))

    def rendered_columns(self) -> list[str]:
        return [*super().rendered_columns(), *_RENDERING_COLUMNS]

    @property
    def text(self) -> ArtifactText:
        return ArtifactText(title=self.title, summary_md=self.summary_md, body_md=self.body_md)
