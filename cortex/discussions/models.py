from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.utils import timezone

from cortex.accounts.content import Content
from cortex.accounts.models import Principal, Subcortex
from cortex.accounts.visibility import ContentQuerySet
from cortex.core.history import append_only
from cortex.core.ids import IdField, primary_id
from cortex.core.markdown import Rendered
from cortex.core.rendered import RenderedModel
from cortex.discussions.mentions import mark_mentions
from cortex.discussions.passages import Passage


class Thread(Content, RenderedModel):
    """A discussion of its own, or the review thread of an artifact."""

    class Status(models.TextChoices):
        OPEN = "open"
        RESOLVED = "resolved"

    id = primary_id("thread")
    subcortex = models.ForeignKey(Subcortex, models.CASCADE, related_name="+")
    artifact_id = IdField(blank=True, help_text="The artifact under review, whose title and sensitivity this follows.")
    title = models.CharField(max_length=300)
    body_md = models.TextField(blank=True)
    body_html = models.TextField(blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    tags = ArrayField(models.CharField(max_length=50), default=list)
    updated_at = models.DateTimeField(default=timezone.now)

    objects = ContentQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["workspace", "created_at", "id"], condition=Q(artifact_id=""), name="discussions")
        ]

    def get_absolute_url(self) -> str:
        return f"/threads/{self.id}"

    @property
    def is_review(self) -> bool:
        return bool(self.artifact_id)


class Comment(Content, RenderedModel):
    """A comment without a parent starts a conversation. Only such a one quotes a passage or is resolved."""

    id = primary_id("comment")
    thread = models.ForeignKey(Thread, models.CASCADE, related_name="comments")
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="replies")
    body_md = models.TextField()
    body_html = models.TextField()
    edited_at = models.DateTimeField(null=True)
    resolved_at = models.DateTimeField(null=True)
    resolved_by = models.ForeignKey(Principal, models.PROTECT, null=True, related_name="+", db_index=False)
    mentions = models.JSONField(default=dict, help_text="Principals' IDs, by the handle that the text uses.")

    quote = models.TextField(blank=True, default="")
    quote_version = models.PositiveIntegerField(null=True, help_text="The version of the artifact that was quoted.")
    quote_context = models.JSONField(default=dict, help_text="The rest of the `Passage`.")

    objects = ContentQuerySet.as_manager()

    def get_absolute_url(self) -> str:
        return f"/comments/{self.id}"

    def render(self) -> dict[str, Rendered]:
        results = super().render()
        self.body_html = mark_mentions(self.body_html, self.mentions)
        return results

    @property
    def passage(self) -> Passage | None:
        return Passage(self.quote, **self.quote_context) if self.quote else None

    @property
    def title(self) -> str:
        return f"Comment on {self.thread.title}"


class CommentEdit(models.Model):
    """The text that an edit replaced. A comment may be evidence, so what it said before is kept."""

    id = primary_id("edit")
    comment = models.ForeignKey(Comment, models.CASCADE, related_name="edits")
    body_md = models.TextField()
    replaced_at = models.DateTimeField(default=timezone.now)

    class Meta:
        triggers = append_only()
