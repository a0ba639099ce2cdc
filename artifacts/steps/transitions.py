from datetime import datetime
from typing import Any

from artifacts import limits
from artifacts.lifecycle import Rule
from artifacts.models import Artifact, Move, Transition
from artifacts.steps.locking import store
from cortex.accounts.actor import Actor
from cortex.events.models import Event

EVENT_TYPES = {
    Move.CREATE: "artifact.created",
    Move.IMPORT: "artifact.imported",
    Move.PROPOSE: "artifact.proposed",
    Move.REQUEST_CHANGES: "artifact.changes_requested",
    Move.ACCEPT: "artifact.accepted",
    Move.REJECT: "artifact.rejected",
    Move.DEPRECATE: "artifact.deprecated",
    Move.SUPERSEDE: "artifact.superseded",
    Move.REVISE: "artifact.revision_suggested",
    Move.DECLINE_REVISION: "artifact.revision_declined",
    Move.REINSTATE: "artifact.reinstated",
    Move.REVIEW: "artifact.reviewed",
}


def make_move(actor: Actor, artifact: Artifact, rule: Rule, reason: str = "", to_status: str = "") -> Transition:
    """Carry out a rule that `require_move` allowed, and save whatever else the caller changed on the artifact."""
    reason = limits.REMARK.clean("reason", reason)
    from_status = artifact.status
    artifact.status = rule.target or to_status
    store(artifact)
    return record_transition(actor, artifact, rule.move, from_status=from_status, reason=reason)


def record_transition(
    actor: Actor,
    artifact: Artifact,
    move: Move,
    *,
    from_status: str = "",
    reason: str = "",
    at: datetime | None = None,
    **event_data: Any,
) -> Transition:
    """Add where the artifact now stands to its history and to the event log."""
    transition, event = new_transition(
        actor, artifact, move, from_status=from_status, reason=reason, at=at, **event_data
    )
    transition.save(force_insert=True)
    event.save(force_insert=True)
    return transition


def new_transition(
    actor: Actor,
    artifact: Artifact,
    move: Move,
    *,
    from_status: str = "",
    reason: str = "",
    at: datetime | None = None,
    **event_data: Any,
) -> tuple[Transition, Event]:
    transition = Transition(
        artifact=artifact,
        move=move,
        from_status=from_status,
        to_status=artifact.status,
        resolution=artifact.resolution,
        version=artifact.version,
        acceptance_id=artifact.acceptance_id,
        successor_id=artifact.superseded_by_id,
        review_by_date=artifact.review_by_date,
        reason=reason,
        actor=actor.principal,
        occurred_at=at or artifact.moment,
    )
    if artifact.superseded_by_id:
        event_data["successor_id"] = artifact.superseded_by_id
    event = actor.new_event(EVENT_TYPES[move], artifact, status=artifact.status, version=artifact.version, **event_data)
    return transition, event
