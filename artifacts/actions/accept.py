from django.db import transaction

from artifacts import limits
from artifacts.health.intervals import next_review
from artifacts.lifecycle import Rule, require_move
from artifacts.models import Artifact, Move
from artifacts.steps.acceptance import record_acceptance
from artifacts.steps.derived import refresh_derived
from artifacts.steps.evidence import require_evidence
from artifacts.steps.flags import refresh_flags
from artifacts.steps.locking import lock_artifact, lock_artifact_and_supersession, require_version
from artifacts.steps.supersession import supersede
from artifacts.steps.transitions import make_move
from cortex.accounts.actor import Actor
from cortex.core.errors import forbidden, wrong_state


@transaction.atomic
def accept(
    *,
    actor: Actor,
    artifact_id: str,
    notes: str = "",
    expected_version: int | None = None,
    expected_predecessor_id: str | None = None,
) -> Artifact:
    """Put the latest text in force. A first acceptance also supersedes the intended predecessor, or fails whole."""
    artifact = lock_artifact_and_supersession(actor, artifact_id)
    rule = require_acceptable(actor, artifact, expected_version)
    # The predecessor can change without a new version. "" expects none.
    if expected_predecessor_id not in (None, artifact.will_supersede_id or ""):
        raise wrong_state(f"What {artifact.key} will supersede changed while you were reading. Check it again.")

    predecessor = lock_artifact(actor, artifact.will_supersede_id) if artifact.will_supersede_id else None
    acceptance = record_acceptance(actor, artifact, by=actor.principal, notes=limits.REMARK.clean("notes", notes))
    artifact.last_reviewed_at, artifact.last_reviewed_by = acceptance.accepted_at, actor.principal
    artifact.decided_on = artifact.decided_on or artifact.workspace.today()
    if not artifact.review_by_date or artifact.review_by_date <= artifact.workspace.today():
        artifact.review_by_date = next_review(artifact.workspace, artifact.type)
    artifact.will_supersede = None
    make_move(actor, artifact, rule, acceptance.notes)
    refresh_derived(artifact)
    if predecessor:
        supersede(actor, predecessor, artifact)
    refresh_flags(actor, artifact)
    return artifact


def require_acceptable(actor: Actor, artifact: Artifact, expected_version: int | None = None) -> Rule:
    rule = require_move(actor, artifact, Move.ACCEPT)
    require_version(artifact, expected_version)
    if artifact.workspace.require_independent_acceptor and _wrote_latest_text(actor, artifact):
        raise forbidden("In this workspace, someone other than its author has to accept a version.")
    require_evidence(artifact)
    return rule


def _wrote_latest_text(actor: Actor, artifact: Artifact) -> bool:
    # By hash, so that a colleague saving the same text again doesn't clear its author.
    return artifact.versions.filter(sha256=artifact.latest_version.sha256, created_by_id=actor.id).exists()
