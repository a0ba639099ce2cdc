"""Records that were decided elsewhere. Their status is taken from the source, and credited to nobody here."""

from collections.abc import Sequence
from datetime import date, datetime

from django.db import connection, transaction

from artifacts import limits
from artifacts.lifecycle import Who, require_editor, require_role
from artifacts.models import Artifact, Citation, EvidenceLink, Move, Status, Transition, Version
from artifacts.references import Reference
from artifacts.steps.acceptance import record_acceptance
from artifacts.steps.derived import refresh_derived
from artifacts.steps.evidence import add_links
from artifacts.steps.flags import refresh_citation_flags, refresh_flags
from artifacts.steps.locking import lock_artifact, lock_artifact_and_supersession, store
from artifacts.steps.provenance import Origin, cite_origin, moment_of, set_status
from artifacts.steps.supersession import require_no_cycle
from artifacts.steps.transitions import record_transition
from artifacts.steps.versions import add_version
from artifacts.text import ArtifactText
from cortex.accounts.actor import Actor
from cortex.core.changes import UNSET, Unset, assign
from cortex.core.validation import clean_tags


def imported_text(title: str, body_md: str, summary_md: str = "") -> ArtifactText:
    """The minimum lengths don't apply: a record is taken as it was written."""
    return ArtifactText(
        title=limits.TITLE.at_least(1).clean("title", title),
        summary_md=limits.SUMMARY.clean("summary_md", summary_md),
        body_md=limits.BODY.at_least(0).clean("body_md", body_md),
    )


@transaction.atomic
def import_changes(
    *,
    actor: Actor,
    artifact_id: str,
    origin: Origin,
    trust_source: bool,
    text: ArtifactText | Unset = UNSET,
    tags: Sequence[str] | Unset = UNSET,
    decided_on: date | Unset | None = UNSET,
    review_by_date: date | Unset | None = UNSET,
    evidence_asset_ids: Sequence[str] = (),
) -> Artifact:
    """New text for an accepted record is a pending revision, unless the source is trusted."""
    artifact = lock_artifact(actor, artifact_id)
    if trust_source:
        require_role(actor, artifact, Who.STEWARD)
    else:
        require_editor(actor, artifact)
    changed = assign(
        artifact,
        tags=UNSET if tags is UNSET else clean_tags(tags),
        decided_on=decided_on,
        review_by_date=review_by_date,
    )
    if text is not UNSET and text != artifact.latest_version.text:
        add_version(actor, artifact, text, origin.note)
        changed.append("version")
    files = [Reference(EvidenceLink.Type.ASSET, id) for id in evidence_asset_ids]
    if add_links(actor, artifact, files, most=limits.MAX_EVIDENCE):
        changed.append("evidence_links")
    takes_effect = trust_source and text is not UNSET and artifact.canonical_version.text != text
    if takes_effect:
        _accept(actor, artifact, origin, artifact.moment)
    store(artifact)
    refresh_derived(artifact)
    if takes_effect or artifact.verification_id:
        refresh_flags(actor, artifact, imported=True)
    if changed:
        actor.record("artifact.updated", artifact, fields=changed, version=artifact.version, imported=True)
    if takes_effect or ("version" in changed and artifact.has_pending_revision):
        move = Move.IMPORT if takes_effect else Move.REVISE
        record_transition(actor, artifact, move, from_status=artifact.status, imported=True)
    return artifact


@transaction.atomic
def import_status(
    *,
    actor: Actor,
    artifact_id: str,
    origin: Origin,
    status: str,
    is_rejected: bool = False,
    successor_id: str | None = None,
    on: date | None = None,
    is_new: bool = False,
) -> Artifact:
    """Go straight to the source's status. A successor may be missing, or no longer accepted."""
    artifact = lock_artifact_and_supersession(actor, artifact_id)
    actor.require_steward(artifact.workspace_id)
    successor = None
    if successor_id:
        successor = Artifact.objects.referenced(
            actor, successor_id, field="successor_id", workspace_id=artifact.workspace_id
        )
        require_no_cycle(artifact, successor, "successor_id", link="superseded_by_id", start=successor)
    # History never runs backwards, whatever dates the files give.
    at = max(moment_of(artifact, on), artifact.transitions.latest("id").occurred_at, artifact.latest_version.created_at)
    from_status, artifact.superseded_by = artifact.status, successor
    had_older_text = artifact.accepted_version_id not in (None, artifact.latest_version_id)
    set_status(artifact, status, is_rejected=is_rejected, at=at)
    if status == Status.ACCEPTED:
        _accept(actor, artifact, origin, at)
    store(artifact)
    if had_older_text:  # Otherwise readers get the same text as before.
        refresh_derived(artifact)
    record_transition(actor, artifact, Move.IMPORT, from_status=from_status, at=at, imported=True)
    if not is_new:  # Only citations could flag a record of this import, and `count_citations` comes last.
        refresh_flags(actor, artifact, imported=True)
    return artifact


def count_citations(*, workspace_id: str, artifacts: Sequence[Artifact]) -> None:
    """The last step of an import, when every record that a link leads to exists."""
    links = {(artifact.id, id) for artifact in artifacts for id in artifact.latest_version.linked_ids}
    targets = Artifact.objects.filter(workspace_id=workspace_id, id__in={target for _, target in links})
    known = set(targets.values_list("id", flat=True))
    citations = [Citation(source_id=id, target_id=target) for id, target in links if target in known and target != id]
    Citation.objects.bulk_create(citations, ignore_conflicts=True, batch_size=1000)
    refresh_citation_flags(Actor.system(), workspace_id, {row.source_id for row in citations}, imported=True)


def refresh_statistics() -> None:
    """Autovacuum can't see uncommitted rows, so the rest of a large import would be planned for empty tables."""
    tables = ", ".join(model._meta.db_table for model in (Artifact, Version, Transition, EvidenceLink, Citation))
    with connection.cursor() as cursor:
        cursor.execute(f"ANALYZE (SKIP_LOCKED) {tables}")


def _accept(actor: Actor, artifact: Artifact, origin: Origin, at: datetime) -> None:
    # The evidence stands at the record's date too, while `updated_at` still tells when the import ran.
    now, artifact.moment = artifact.moment, at
    cite_origin(actor, artifact, origin)
    artifact.moment = now
    record_acceptance(actor, artifact, by=None, at=at)
