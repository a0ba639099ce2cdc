from collections.abc import Sequence

from django.db import transaction

from artifacts import limits
from artifacts.lifecycle import require_editor, require_not_retired
from artifacts.models import Artifact, EvidenceLink
from artifacts.references import Reference
from artifacts.selectors import as_evidence
from artifacts.steps.derived import refresh_citations, refresh_search_entry
from artifacts.steps.evidence import add_links, remove_link
from artifacts.steps.flags import refresh_flags_after_edit
from artifacts.steps.locking import lock_artifact, lock_artifact_and_supersession, require_version
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.core.errors import invalid, not_found


@transaction.atomic
def add_evidence(
    *, actor: Actor, artifact_id: str, evidence_links: Sequence[Reference], expected_version: int | None = None
) -> list[EvidenceLink]:
    """Returns the links that are new."""
    cites_artifact = any(link.type == EvidenceLink.Type.ARTIFACT for link in evidence_links)
    artifact = (lock_artifact_and_supersession if cites_artifact else lock_artifact)(actor, artifact_id)
    actor.require_tier(artifact.workspace_id, Tier.CONTRIBUTOR)
    require_not_retired(artifact)
    require_version(artifact, expected_version)
    if not evidence_links:
        raise invalid("evidence_links", "Send at least one link.", "empty")
    links = add_links(actor, artifact, evidence_links, most=limits.MAX_EVIDENCE_PER_ADD)
    if links:
        _finish(actor, artifact, "artifact.evidence_added", links)
    return links


@transaction.atomic
def remove_evidence(*, actor: Actor, artifact_id: str, link_id: str) -> None:
    artifact = lock_artifact_and_supersession(actor, artifact_id)
    require_editor(actor, artifact)
    link = artifact.evidence.current().filter(id=link_id).first()
    if not link or as_evidence(actor, artifact, [link])[0].is_restricted:
        raise not_found("evidence link")
    remove_link(actor, artifact, link)
    _finish(actor, artifact, "artifact.evidence_removed", [link])


def _finish(actor: Actor, artifact: Artifact, event_type: str, links: Sequence[EvidenceLink]) -> None:
    artifact.updated_at = artifact.moment
    artifact.save(update_fields=["updated_at"])
    if any(link.type == EvidenceLink.Type.ASSET for link in links):
        refresh_search_entry(artifact)
    if any(link.type == EvidenceLink.Type.ARTIFACT for link in links):
        refresh_citations(artifact)
        refresh_flags_after_edit(actor, artifact)
    actor.record(event_type, artifact, link_ids=[link.id for link in links])
