from collections.abc import Mapping, Sequence
from datetime import datetime

from django.db.models import Exists, OuterRef, QuerySet

from artifacts import limits
from artifacts.models import Artifact, Check, EvidenceLink, Status
from artifacts.references import Reference, Type, deleted_files, require_target, visible_targets
from artifacts.selectors import current_links
from artifacts.steps.files import bind_links, release_links
from cortex.accounts.actor import Actor
from cortex.core.errors import Code, DomainError, invalid, within, wrong_state
from cortex.core.prepared import prepared
from cortex.discussions.models import Thread


def add_links(actor: Actor, artifact: Artifact, references: Sequence[Reference], *, most: int) -> list[EvidenceLink]:
    """Link what isn't linked yet, and return the new links."""
    return _add(actor, artifact, _cleaned(references, most), pins={})


def replace_links(actor: Actor, artifact: Artifact, references: Sequence[Reference]) -> bool:
    """Make the links match this list, and say whether that changed anything."""
    references = _cleaned(references, limits.MAX_EVIDENCE)
    current = list(artifact.evidence.current().filter(from_check=None))
    targets = visible_targets(actor, artifact.workspace_id, current)
    # Nobody removes or rewrites a link that they can't read.
    changeable = [link for link in current if link.type == Type.URL or (link.type, link.ref) in targets]
    notes = {reference.identity: reference.note for reference in reversed(references)}
    removed = [link for link in changeable if notes.get((link.type, link.ref)) != link.note]
    deleted = deleted_files(current, targets)
    removed += [link for link in current if link.ref in deleted and (link.type, link.ref) not in notes]
    _close(actor, artifact, removed)
    # A link whose note changes is made again, and must stay with the version that it had.
    added = _add(actor, artifact, references, pins={link.ref: link.asset_version_id for link in removed})
    if removed:
        _require_evidence_if_accepted(artifact)
    return bool(added or removed)


def remove_link(actor: Actor, artifact: Artifact, link: EvidenceLink) -> None:
    if link.from_check_id:
        raise wrong_state("This link is a check's result. Retire the check instead.")
    _close(actor, artifact, [link])
    _require_evidence_if_accepted(artifact)


def require_evidence(artifact: Artifact) -> None:
    links = artifact.evidence.current()
    empty_reviews = Thread.objects.filter(id=OuterRef("cited_thread_id"), comments=None).exclude(artifact_id="")
    if links.exclude(Exists(empty_reviews)).exclude(from_check__outcome=Check.Outcome.FAIL).exists():
        return
    hint = " A failing check or a review thread without comments doesn't count." if links.exists() else ""
    raise DomainError(Code.BIZ_ARTIFACT_REQUIRES_EVIDENCE, f"Accepted text needs at least one evidence link.{hint}")


def new_link(actor: Actor, artifact: Artifact, reference: Reference, at: datetime) -> EvidenceLink:
    link = EvidenceLink(
        artifact=artifact, type=reference.type, ref=reference.ref, note=reference.note, added_by=actor.principal
    )
    link.added_at = at
    if reference.type not in (Type.URL, Type.ASSET):
        setattr(link, f"cited_{reference.type}_id", reference.ref)
    return link


def require_few_links(count: int) -> None:
    if count > limits.MAX_EVIDENCE:
        raise invalid("evidence_links", f"An artifact holds at most {limits.MAX_EVIDENCE} links.", "max_length")


def _require_evidence_if_accepted(artifact: Artifact) -> None:
    if artifact.status == Status.ACCEPTED:
        require_evidence(artifact)


def _cleaned(references: Sequence[Reference], most: int) -> list[Reference]:
    if len(references) > most:
        raise invalid("evidence_links", f"Send at most {most} links at once.", "max_length")
    cleaned = []
    for index, reference in enumerate(references):
        with within(f"evidence_links[{index}]"):
            cleaned.append(reference.cleaned())
    return cleaned


def _add(
    actor: Actor, artifact: Artifact, references: Sequence[Reference], pins: Mapping[str, str]
) -> list[EvidenceLink]:
    if not references:
        return []
    linked = {(link.type, link.ref) for link in current_links(artifact_id=artifact.id)}
    targets = visible_targets(actor, artifact.workspace_id, references)
    # A client may send back a check's result that has been replaced since it read the links.
    replaced = set(_check_results(artifact_id=artifact.id, ids=[ref for _, ref in targets]))
    links = []
    for index, reference in enumerate(references):
        if reference.identity in linked or reference.identity in replaced:
            continue
        with within(f"evidence_links[{index}]"):
            require_target(artifact, reference, targets)
        linked.add(reference.identity)
        links.append(new_link(actor, artifact, reference, artifact.moment))
    require_few_links(len(linked))
    bind_links(actor, artifact, links, pins)
    return EvidenceLink.objects.bulk_create(links)


@prepared
def _check_results(*, artifact_id: str, ids: list[str]) -> QuerySet[EvidenceLink, tuple[str, str]]:
    links = EvidenceLink.objects.filter(artifact_id=artifact_id, from_check__isnull=False, cited_observation__in=ids)
    return links.values_list("type", "ref")


def _close(actor: Actor, artifact: Artifact, links: Sequence[EvidenceLink]) -> None:
    rows = EvidenceLink.objects.filter(id__in=[link.id for link in links])
    rows.update(removed_at=artifact.moment, removed_by=actor.principal)
    release_links(artifact, links)
