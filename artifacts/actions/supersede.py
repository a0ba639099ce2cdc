from django.db import transaction

from artifacts.lifecycle import require_move
from artifacts.models import Artifact, Move, Status
from artifacts.steps import supersession
from artifacts.steps.derived import refresh_derived
from artifacts.steps.flags import refresh_flags
from artifacts.steps.locking import lock_artifact_and_supersession, require_version, store
from artifacts.steps.transitions import make_move
from cortex.accounts.actor import Actor


@transaction.atomic
def supersede(
    *, actor: Actor, artifact_id: str, successor_id: str, reason: str = "", expected_version: int | None = None
) -> Artifact:
    artifact = lock_artifact_and_supersession(actor, artifact_id)
    require_move(actor, artifact, Move.SUPERSEDE)
    require_version(artifact, expected_version)
    successor = Artifact.objects.locked().referenced(
        actor, successor_id, field="successor_id", workspace_id=artifact.workspace_id
    )
    supersession.supersede(actor, artifact, successor, reason)
    store(successor)
    return artifact


@transaction.atomic
def reinstate(*, actor: Actor, artifact_id: str, reason: str = "", expected_version: int | None = None) -> Artifact:
    """Undo a supersession or a deprecation."""
    artifact = lock_artifact_and_supersession(actor, artifact_id)
    rule = require_move(actor, artifact, Move.REINSTATE)
    require_version(artifact, expected_version)
    if artifact.superseded_by_id:
        store(Artifact.objects.locked().get(id=artifact.superseded_by_id))
    artifact.superseded_by = artifact.superseded_at = None
    status = _previous_status(artifact)
    if status != Status.DEPRECATED:
        artifact.resolution = ""
    make_move(actor, artifact, rule, reason, to_status=status)
    refresh_derived(artifact)
    refresh_flags(actor, artifact)
    return artifact


def _previous_status(artifact: Artifact) -> str:
    # An earlier reinstatement doesn't count as the way in, or two retired statuses would lead to each other.
    arrivals = artifact.transitions.filter(to_status=artifact.status).exclude(move=Move.REINSTATE)
    arrival = arrivals.exclude(from_status__in=[artifact.status, Status.SUPERSEDED]).order_by("id").last()
    return arrival.from_status if arrival and arrival.from_status else Status.DRAFT
