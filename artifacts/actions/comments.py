"""What commenting needs to know about an artifact: its text, and its owner."""

from django.db import transaction
from django.utils import timezone

from artifacts.models import Artifact
from artifacts.quotes import text_of
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.core.errors import bad_reference, forbidden, invalid, wrong_state
from cortex.discussions import passages
from cortex.discussions.actions.comments import add_comment, record
from cortex.discussions.models import Comment, Thread


@transaction.atomic
def post_comment(
    *,
    actor: Actor,
    thread_id: str,
    body_md: str,
    parent_id: str | None = None,
    quote: str = "",
    quote_prefix: str = "",
    quote_suffix: str = "",
    quote_version: int | None = None,
) -> Comment:
    """Comment on a thread or, with a quote, on a passage of the artifact that it reviews."""
    if not quote.strip():
        return add_comment(actor=actor, thread_id=thread_id, body_md=body_md, parent_id=parent_id)
    thread = Thread.objects.fetch(actor, thread_id)
    actor.require_tier(thread.workspace_id, Tier.CONTRIBUTOR)
    if parent_id or not thread.is_review:
        raise invalid("quote", "Only a comment that starts a conversation on an artifact can quote a passage.")
    artifact = Artifact.objects.fetch(actor, thread.artifact_id)
    version = artifact.versions.filter(number=artifact.version if quote_version is None else quote_version).first()
    if not version:
        raise bad_reference("quote_version", f"{artifact.key} has no version {quote_version}.")
    passage = passages.select(text_of(version), quote, quote_prefix, quote_suffix)
    return add_comment(actor=actor, thread_id=thread_id, body_md=body_md, passage=passage, quote_version=version.number)


@transaction.atomic
def set_resolved(*, actor: Actor, comment_id: str, resolved: bool) -> Comment:
    """Resolve or reopen the conversation that this comment starts."""
    comment: Comment = Comment.objects.locked().fetch(actor, comment_id)
    actor.require_tier(comment.workspace_id, Tier.CONTRIBUTOR)
    thread = comment.thread
    host_id = Artifact.objects.fetch(actor, thread.artifact_id).owner_id if thread.is_review else thread.created_by_id
    if not may_resolve(actor, comment, host_id):
        host = "the artifact's owner" if thread.is_review else "the thread's author"
        raise forbidden(f"Only its author, {host} or a steward may resolve or reopen a comment.")
    if comment.parent_id:
        raise wrong_state("A reply is resolved along with the comment that starts its conversation.")
    if resolved != bool(comment.resolved_at):
        comment.resolved_at, comment.resolved_by = (timezone.now(), actor.principal) if resolved else (None, None)
        comment.save(update_fields=["resolved_at", "resolved_by"])
        record(actor, "comment.resolved" if resolved else "comment.reopened", comment)
    return comment


def may_resolve(actor: Actor, comment: Comment, host_id: str) -> bool:
    """The host is the artifact's owner, or the author of a thread of its own."""
    if actor.id in (comment.created_by_id, host_id):
        return actor.has_tier(comment.workspace_id, Tier.CONTRIBUTOR)
    return actor.has_tier(comment.workspace_id, Tier.STEWARD) and not actor.is_agent
