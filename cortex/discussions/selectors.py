from django.db.models import Q, QuerySet

from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal, Tier
from cortex.core.sensitivity import Sensitivity
from cortex.discussions.models import Comment


def comments_in(actor: Actor, thread_id: str) -> QuerySet[Comment]:
    """Oldest first."""
    rows = Comment.objects.visible_to(actor).filter(thread_id=thread_id)
    return rows.select_related("created_by").order_by("created_at", "id")


def unresolved_comments(actor: Actor, thread_id: str) -> QuerySet[Comment]:
    """The comments that start a conversation which nobody has resolved, oldest first."""
    return comments_in(actor, thread_id).filter(parent=None, resolved_at=None)


def ancestors(comment: Comment) -> list[Comment]:
    """What it answers, nearest first."""
    return [comment.parent, *ancestors(comment.parent)] if comment.parent else []


def mentionable(workspace_id: str, sensitivity: str) -> QuerySet[Principal]:
    """The members who can read a thread of this sensitivity."""
    membership = Q(memberships__workspace_id=workspace_id)
    if sensitivity == Sensitivity.SENSITIVE:
        membership &= Q(memberships__has_clearance=True) | Q(memberships__tier=Tier.ADMIN)
    return Principal.objects.filter(membership, is_active=True)
