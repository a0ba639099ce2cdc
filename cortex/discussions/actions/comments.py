from dataclasses import asdict

from django.db import transaction
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.assets.bindings import Place, bind_html
from cortex.assets.models import Binding
from cortex.core.errors import forbidden, invalid
from cortex.core.validation import Text
from cortex.discussions.mentions import handles_in, mark_mentions
from cortex.discussions.models import Comment, Thread
from cortex.discussions.passages import Passage
from cortex.discussions.selectors import ancestors, mentionable

BODY = Text(1, 20_000, multiline=True)
MAX_REPLY_DEPTH = 5
MAX_MENTIONS = 50


@transaction.atomic
def add_comment(
    *,
    actor: Actor,
    thread_id: str,
    body_md: str,
    parent_id: str | None = None,
    passage: Passage | None = None,
    quote_version: int | None = None,
) -> Comment:
    """A passage comes from `artifacts.actions.comments`, which has found it in that version."""
    # The lock keeps the thread from turning sensitive while this comment still copies "normal".
    thread = Thread.objects.locked().fetch(actor, thread_id)
    actor.require_tier(thread.workspace_id, Tier.CONTRIBUTOR)
    parent = Comment.objects.referenced(actor, parent_id, field="parent_id", thread=thread) if parent_id else None
    if parent and len(ancestors(parent)) >= MAX_REPLY_DEPTH:
        message = f"Replies nest at most {MAX_REPLY_DEPTH} deep. Answer the comment above this one."
        raise invalid("parent_id", message, "max_depth")
    comment = Comment(
        workspace_id=thread.workspace_id,
        sensitivity=thread.sensitivity,
        thread=thread,
        parent=parent,
        body_md=BODY.clean("body_md", body_md),
        created_by=actor.principal,
    )
    if passage:
        context = asdict(passage)
        comment.quote, comment.quote_context, comment.quote_version = context.pop("quote"), context, quote_version
    mentioned_ids = _render(comment)
    comment.save()
    _bind_files(actor, comment)
    record(actor, "comment.created", comment, mentioned_ids=mentioned_ids)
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
        mentioned_ids = _render(comment)
        comment.save()
        _bind_files(actor, comment)
        record(actor, "comment.edited", comment, mentioned_ids=mentioned_ids)
    return comment


def record(actor: Actor, type: str, comment: Comment, **data: object) -> None:
    actor.record(type, comment, thread_id=comment.thread_id, artifact_id=comment.thread.artifact_id or None, **data)


def _bind_files(actor: Actor, comment: Comment) -> None:
    """A file that an edit takes out stays bound, as the replaced text is kept."""
    place = Place(comment.workspace_id, Binding.Domain.COMMENT, comment.id, comment.thread_id, comment.sensitivity)
    bind_html(actor, place, comment.body_html)


def _render(comment: Comment) -> list[str]:
    """Render it with its mentions, and return the IDs of those whom it didn't mention before."""
    earlier, comment.mentions = set(comment.mentions.values()), {}
    comment.render()
    members = mentionable(comment.workspace_id, comment.sensitivity).filter(handle__in=handles_in(comment.body_html))
    comment.mentions = dict(members.values_list("handle", "id"))
    if len(comment.mentions) > MAX_MENTIONS:
        raise invalid("body_md", f"Mention at most {MAX_MENTIONS} people in one comment.", "max_mentions")
    comment.body_html = mark_mentions(comment.body_html, comment.mentions)
    return sorted(set(comment.mentions.values()) - earlier)
