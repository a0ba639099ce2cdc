"""An edit by someone who saw the artifact a while ago. Tags and evidence have no version, so they are merged."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction

from artifacts.actions.edit import update_artifact
from artifacts.models import Artifact
from artifacts.references import Reference
from artifacts.steps.flags import lock_for_edit
from artifacts.steps.locking import lock_artifact_and_supersession
from cortex.accounts.actor import Actor


@transaction.atomic
def merge_edit(
    *,
    actor: Actor,
    artifact_id: str,
    tags: Sequence[str],
    tags_seen: Sequence[str],
    evidence: Mapping[str, str],
    evidence_seen: Mapping[str, str],
    **changes: Any,
) -> Artifact:
    """Add and remove only what differs from what the editor saw. Evidence is given as notes by ref."""
    lock = lock_artifact_and_supersession if "supersedes_id" in changes or evidence != evidence_seen else lock_for_edit
    artifact = lock(actor, artifact_id)
    if list(tags) != list(tags_seen):
        kept = [tag for tag in tags if tag in artifact.tags or tag not in tags_seen]
        changes["tags"] = kept + [tag for tag in artifact.tags if tag not in tags_seen]
    if evidence != evidence_seen:
        removed = evidence_seen.keys() - evidence.keys()
        current = [link for link in artifact.evidence.current() if link.ref not in removed]
        links = {link.ref: Reference(link.type, link.ref, link.note) for link in current}
        links |= {ref: Reference.parse(ref, note) for ref, note in evidence.items() if evidence_seen.get(ref) != note}
        changes["evidence_links"] = list(links.values())
    return update_artifact(actor=actor, artifact_id=artifact_id, **changes)
