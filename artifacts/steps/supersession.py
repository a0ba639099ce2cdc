"""Who replaces whom. Callers hold the workspace's supersession lock."""

from artifacts.lifecycle import require_move, require_not_superseded
from artifacts.models import Artifact, Move, Status
from artifacts.steps.derived import refresh_derived
from artifacts.steps.flags import refresh_flags
from artifacts.steps.transitions import make_move
from cortex.accounts.actor import Actor
from cortex.core.errors import Code, DomainError, wrong_state


def supersede(actor: Actor, predecessor: Artifact, successor: Artifact, reason: str = "") -> None:
    rule = require_move(actor, predecessor, Move.SUPERSEDE)
    require_no_cycle(predecessor, successor, "successor_id", link="superseded_by_id", start=successor)
    if successor.status != Status.ACCEPTED:
        raise wrong_state(f"A successor must be accepted, and {successor.key} is {successor.status}.")
    had_revision = predecessor.has_pending_revision
    predecessor.moment = successor.moment
    predecessor.superseded_by, predecessor.superseded_at = successor, successor.moment
    make_move(actor, predecessor, rule, reason)
    if had_revision:
        refresh_derived(predecessor)
    refresh_flags(actor, predecessor)


def intended_predecessor(actor: Actor, artifact: Artifact, predecessor_id: str) -> Artifact:
    """Check what an artifact is meant to supersede once it is accepted."""
    predecessor: Artifact = Artifact.objects.referenced(
        actor, predecessor_id, field="supersedes_id", workspace_id=artifact.workspace_id
    )
    require_no_cycle(predecessor, artifact, "supersedes_id", link="will_supersede_id", start=predecessor)
    require_not_superseded(predecessor)
    return predecessor


def require_no_cycle(predecessor: Artifact, successor: Artifact, field: str, *, link: str, start: Artifact) -> None:
    """Follow `link` from one of the pair; reaching the other means that the new edge would close a loop."""
    if predecessor.id == successor.id:
        raise DomainError(Code.REF_SELF_REFERENCE, "An artifact can't supersede itself.", field=field)
    next_id = getattr(start, link)
    while next_id:
        if next_id in (predecessor.id, successor.id):
            message = f"{predecessor.key} already replaces {successor.key}, directly or through others."
            raise DomainError(Code.REF_CIRCULAR_REFERENCE, message, field=field)
        next_id = Artifact.objects.filter(id=next_id).values_list(link, flat=True).first()
