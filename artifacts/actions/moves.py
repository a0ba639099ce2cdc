"""The moves that change an artifact's standing and leave its text alone."""

from datetime import date

from django.db import transaction

from artifacts import limits
from artifacts.health.intervals import next_review
from artifacts.lifecycle import Rule, require_move
from artifacts.models import Artifact, Move
from artifacts.steps.derived import refresh_derived
from artifacts.steps.flags import clear_reviewed, refresh_flags
from artifacts.steps.locking import lock_artifact, lock_artifact_and_supersession, require_version
from artifacts.steps.transitions import make_move
from cortex.accounts.actor import Actor
from cortex.core.errors import invalid


@transaction.atomic
def propose(*, actor: Actor, artifact_id: str, expected_version: int | None = None) -> Artifact:
    artifact, rule = _begin(actor, artifact_id, Move.PROPOSE, expected_version)
    make_move(actor, artifact, rule)
    return artifact


@transaction.atomic
def request_changes(
    *, actor: Actor, artifact_id: str, reason: str = "", expected_version: int | None = None
) -> Artifact:
    artifact, rule = _begin(actor, artifact_id, Move.REQUEST_CHANGES, expected_version)
    make_move(actor, artifact, rule, reason)
    return artifact


@transaction.atomic
def reject(*, actor: Actor, artifact_id: str, reason: str = "", expected_version: int | None = None) -> Artifact:
    artifact, rule = _begin(actor, artifact_id, Move.REJECT, expected_version)
    artifact.resolution = Artifact.Resolution.REJECTED
    make_move(actor, artifact, rule, reason)
    refresh_flags(actor, artifact)
    return artifact


@transaction.atomic
def deprecate(*, actor: Actor, artifact_id: str, reason: str = "", expected_version: int | None = None) -> Artifact:
    artifact, rule = _begin(actor, artifact_id, Move.DEPRECATE, expected_version)
    make_move(actor, artifact, rule, reason)
    refresh_derived(artifact)
    refresh_flags(actor, artifact)
    return artifact


@transaction.atomic
def review(
    *,
    actor: Actor,
    artifact_id: str,
    review_by_date: date | None = None,
    notes: str = "",
    expected_version: int | None = None,
) -> Artifact:
    """Confirm that the accepted text still holds. Without a new date, the workspace's interval sets one."""
    artifact, rule = _begin(actor, artifact_id, Move.REVIEW, expected_version)
    today = artifact.workspace.today()
    if review_by_date and review_by_date < today:
        raise invalid("review_by_date", "The next review can't be in the past.")
    review_by_date = review_by_date or next_review(artifact.workspace, artifact.type)
    if review_by_date or (artifact.review_by_date and artifact.review_by_date <= today):
        artifact.review_by_date = review_by_date
    artifact.last_reviewed_at, artifact.last_reviewed_by = artifact.moment, actor.principal
    make_move(actor, artifact, rule, limits.REMARK.clean("notes", notes))
    clear_reviewed(actor, artifact)
    return artifact


def _begin(actor: Actor, artifact_id: str, move: Move, expected_version: int | None) -> tuple[Artifact, Rule]:
    flags_others = move in (Move.REJECT, Move.DEPRECATE)
    artifact = (lock_artifact_and_supersession if flags_others else lock_artifact)(actor, artifact_id)
    rule = require_move(actor, artifact, move)
    require_version(artifact, expected_version)
    return artifact, rule
