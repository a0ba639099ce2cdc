from collections.abc import Sequence
from datetime import date

from django.db import transaction

from artifacts.lifecycle import require_editor
from artifacts.models import Artifact, Move
from artifacts.references import Reference
from artifacts.selectors import numbered_version, supersedes_ids
from artifacts.steps.derived import refresh_derived
from artifacts.steps.evidence import replace_links
from artifacts.steps.files import bind_version, pass_sensitivity_down
from artifacts.steps.flags import lock_for_edit, refresh_flags_after_edit
from artifacts.steps.locking import lock_artifact_and_supersession, require_version, store
from artifacts.steps.ownership import is_unowned, require_fit_owner
from artifacts.steps.rendering import follow_dialect
from artifacts.steps.supersession import intended_predecessor
from artifacts.steps.transitions import record_transition
from artifacts.steps.versions import add_version
from cortex.accounts.actor import Actor
from cortex.core.changes import UNSET, Unset, assign
from cortex.core.errors import wrong_state
from cortex.core.sensitivity import Sensitivity
from cortex.core.validation import clean_choice, clean_tags


@transaction.atomic
def update_artifact(
    *,
    actor: Actor,
    artifact_id: str,
    title: str | Unset = UNSET,
    body_md: str | Unset = UNSET,
    summary_md: str | Unset = UNSET,
    tags: Sequence[str] | Unset = UNSET,
    owner_id: str | Unset = UNSET,
    sensitivity: str | Unset = UNSET,
    evidence_links: Sequence[Reference] | Unset = UNSET,
    supersedes_id: str | Unset | None = UNSET,
    review_by_date: date | Unset | None = UNSET,
    decided_on: date | Unset | None = UNSET,
    dialect: str | Unset = UNSET,
    create_new_version: bool = False,
    version_note: str = "",
    expected_version: int | None = None,
) -> Artifact:
    lock = lock_for_edit if supersedes_id is UNSET and evidence_links is UNSET else lock_artifact_and_supersession
    artifact = lock(actor, artifact_id)
    require_editor(actor, artifact)
    require_version(artifact, expected_version)

    if owner_id not in (UNSET, artifact.owner_id) and artifact.owner_id != actor.id:
        actor.require_human()  # An owner may hand over; taking it from someone is a steward's act.

    changed = assign(
        artifact,
        tags=UNSET if tags is UNSET else clean_tags(tags),
        sensitivity=UNSET if sensitivity is UNSET else clean_choice("sensitivity", sensitivity, Sensitivity),
        dialect=UNSET if dialect is UNSET else clean_choice("dialect", dialect, Artifact.Dialect),
        owner_id=owner_id,
        review_by_date=review_by_date,
        decided_on=decided_on,
    )
    actor.require_clearance_for(artifact.workspace_id, artifact.sensitivity)
    if "owner_id" in changed or ("sensitivity" in changed and artifact.is_sensitive and not is_unowned(artifact)):
        require_fit_owner(artifact)
    if "sensitivity" in changed:
        pass_sensitivity_down(artifact)
    if "dialect" in changed:
        follow_dialect(artifact)
        for version in {artifact.latest_version, artifact.canonical_version}:
            bind_version(actor, artifact, version, is_new=False)
    if supersedes_id is not UNSET and _change_predecessor(actor, artifact, supersedes_id):
        changed.append("supersedes_id")
    if evidence_links is not UNSET and replace_links(actor, artifact, evidence_links):
        changed.append("evidence_links")

    text = artifact.latest_version.text.edited(title=title, summary_md=summary_md, body_md=body_md)
    is_new_text = text != artifact.latest_version.text
    if is_new_text or create_new_version:
        add_version(actor, artifact, text, version_note)
        changed.append("version")
    if changed:
        _finish(actor, artifact, changed, is_new_text=is_new_text)
    return artifact


@transaction.atomic
def restore_version(*, actor: Actor, artifact_id: str, version: int, expected_version: int | None = None) -> Artifact:
    """Make an earlier text the latest, as a new version."""
    artifact = lock_for_edit(actor, artifact_id)
    require_editor(actor, artifact)
    require_version(artifact, expected_version)
    earlier = numbered_version(artifact, version)
    if earlier.text != artifact.latest_version.text:
        add_version(actor, artifact, earlier.text, f"Restored version {earlier.number}")
        _finish(actor, artifact, ["version"], is_new_text=True)
    return artifact


def _finish(actor: Actor, artifact: Artifact, changed: list[str], *, is_new_text: bool) -> None:
    store(artifact)
    refresh_derived(artifact)
    refresh_flags_after_edit(actor, artifact)
    actor.record("artifact.updated", artifact, fields=changed, version=artifact.version)
    if is_new_text and artifact.has_pending_revision:
        record_transition(actor, artifact, Move.REVISE, from_status=artifact.status)


def _change_predecessor(actor: Actor, artifact: Artifact, predecessor_id: str | None) -> bool:
    if predecessor_id == next(iter(supersedes_ids(artifact)), None):
        return False
    if artifact.acceptance_id:
        raise wrong_state("supersedes_id can change only until the first acceptance. A steward can still supersede.")
    artifact.will_supersede = intended_predecessor(actor, artifact, predecessor_id) if predecessor_id else None
    return True
