from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.utils import timezone

from cortex.accounts.content import Content
from cortex.accounts.models import Principal, Subcortex
from cortex.accounts.visibility import ContentQuerySet
from cortex.core.history import append_only
from cortex.core.ids import IdField, primary_id
from cortex.core.rendered import RenderedModel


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

    @property
    def is_review(self) -> bool:
        return bool(self.artifact_id)


class Comment(Content, RenderedModel):
    id = primary_id("comment")
    thread = models.ForeignKey(Thread, models.CASCADE, related_name="comments")
    parent = models.ForeignKey("self", models.CASCADE, null=True, related_name="replies")
    body_md = models.TextField()
    body_html = models.TextField()
    edited_at = models.DateTimeField(null=True)
    resolved_at = models.DateTimeField(null=True)
    resolved_by = models.ForeignKey(Principal, models.PROTECT, null=True, related_name="+", db_index=False)

    objects = ContentQuerySet.as_manager()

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
