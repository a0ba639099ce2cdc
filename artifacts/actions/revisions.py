"""Changes to accepted text. They wait as a pending revision until a steward accepts or declines them."""

from django.db import transaction

from artifacts.lifecycle import require_move
from artifacts.models import Artifact, Move
from artifacts.steps.derived import refresh_derived
from artifacts.steps.locking import lock_artifact, require_version
from artifacts.steps.transitions import make_move
from artifacts.steps.versions import add_version
from cortex.accounts.actor import Actor
from cortex.core.changes import UNSET, Unset
from cortex.core.errors import invalid


@transaction.atomic
def suggest_revision(
    *,
    actor: Actor,
    artifact_id: str,
    title: str | Unset = UNSET,
    body_md: str | Unset = UNSET,
    summary_md: str | Unset = UNSET,
    version_note: str = "",
    expected_version: int | None = None,
) -> Artifact:
    artifact = lock_artifact(actor, artifact_id)
    rule = require_move(actor, artifact, Move.REVISE)
    require_version(artifact, expected_version)
    text = artifact.latest_version.text.edited(title=title, summary_md=summary_md, body_md=body_md)
    if text == artifact.latest_version.text:
        raise invalid("body_md", "A revision has to change the title, the summary or the body.", "unchanged")
    add_version(actor, artifact, text, version_note)
    make_move(actor, artifact, rule)
    refresh_derived(artifact)
    return artifact


@transaction.atomic
def decline_revision(
    *, actor: Actor, artifact_id: str, reason: str = "", expected_version: int | None = None
) -> Artifact:
    """The declined text stays in the history; a new version brings the accepted text back."""
    artifact = lock_artifact(actor, artifact_id)
    rule = require_move(actor, artifact, Move.DECLINE_REVISION)
    require_version(artifact, expected_version)
    accepted = artifact.canonical_version
    add_version(actor, artifact, accepted.text, f"Restored the accepted version {accepted.number}")
    make_move(actor, artifact, rule, reason)
    refresh_derived(artifact)
    return artifact
