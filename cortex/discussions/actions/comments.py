from django.db import transaction
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.core.errors import forbidden
from cortex.core.validation import Text
from cortex.discussions.models import Comment, Thread

BODY = Text(1, 20_000, multiline=True)


@transaction.atomic
def add_comment(*, actor: Actor, thread_id: str, body_md: str, parent_id: str | None = None) -> Comment:
    # The lock keeps the thread from turning sensitive while this comment still copies "normal".
    thread = Thread.objects.locked().fetch(actor, thread_id)
    actor.require_tier(thread.workspace_id, Tier.CONTRIBUTOR)
    parent = Comment.objects.referenced(actor, parent_id, field="parent_id", thread=thread) if parent_id else None
    comment = Comment(
        workspace_id=thread.workspace_id,
        sensitivity=thread.sensitivity,
        thread=thread,
        parent=parent,
        body_md=BODY.clean("body_md", body_md),
        created_by=actor.principal,
    )
    comment.render()
    comment.save()
    _record(actor, "comment.created", comment)
    return comment


@transaction.atomic
def edit_comment(*, actor: Actor, comment_id: str, body_md: str) -> Comment:
    comment: Comment = Comment.objects.locked().fetch(actor, comment_id)
    actor.require_tier(comment.workspace_id, Tier.CONTRIBUTOR)
    if comment.created_by_id != actor.id:
        raise forbidden("Only its author may edit a comment.")
    body_md = BODY.clean("body_md", body_md)
    if body_md != comment.body_md:
        comment.edits.create(body_md=comment.body_md)
        comment.body_md, comment.edited_at = body_md, timezone.now()
        comment.render()
        comment.save()
        _record(actor, "comment.edited", comment)
    return comment


def _record(actor: Actor, type: str, comment: Comment) -> None:
    actor.record(type, comment, thread_id=comment.thread_id, artifact_id=comment.thread.artifact_id or None)
