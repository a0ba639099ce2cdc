"""Keeping flags in step with their causes, in the transaction that changes the cause.

Flagging an artifact doesn't lock it. Actions that flag others hold the supersession lock, so they take turns.
So do those that change which artifacts are evidence, or neither would see what the other is about to commit.
"""

from collections.abc import Collection, Iterable, Iterator

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from artifacts.health.checks import live_checks
from artifacts.models import Artifact, Check, Citation, EvidenceLink, Flag, FlagChange, Status, Verification
from artifacts.selectors import fetch_artifact
from artifacts.steps.locking import lock_artifact, lock_artifact_and_supersession, lock_supersession
from cortex.accounts.actor import Actor
from cortex.core.prepared import prepared

Code = Flag.Code
OF_CHECKS = (Code.CHECK_FAILING, Code.CHECK_STALE)
OF_CITATIONS = (Code.CITES_RETIRED, Code.CITES_INCORRECT)

Key = tuple[str, str, str]  # the artifact, the code and the cause


def refresh_flags(actor: Actor, artifact: Artifact, *, imported: bool = False) -> None:
    """After a change of standing: its own flags, and those of whatever relies on it or on what it replaced."""
    _refresh_incorrect(actor, artifact, imported)
    refresh_check_flags(actor, artifact)
    refresh_citation_flags(actor, artifact.workspace_id, [artifact.id], _with_predecessors(artifact), imported=imported)


def lock_for_edit(actor: Actor, artifact_id: str) -> Artifact:
    """Takes the supersession lock only where `refresh_flags_after_edit` has work, so most edits needn't take turns."""
    if _edit_can_flag(fetch_artifact(actor, artifact_id)):
        return lock_artifact_and_supersession(actor, artifact_id)
    artifact = lock_artifact(actor, artifact_id)
    if _edit_can_flag(artifact):  # Only since we looked. Out of order, so at worst a deadlock says to try again.
        lock_supersession(artifact.workspace_id)
    return artifact


def _edit_can_flag(artifact: Artifact) -> bool:
    return artifact.status == Status.ACCEPTED or bool(artifact.verification_id)


def refresh_flags_after_edit(actor: Actor, artifact: Artifact) -> None:
    if artifact.status == Status.ACCEPTED:
        refresh_citation_flags(actor, artifact.workspace_id, [artifact.id])
    elif artifact.verification_id:
        refresh_flags(actor, artifact)


def refresh_check_flags(actor: Actor, artifact: Artifact) -> None:
    wanted: dict[Key, str | None] = {}
    for check in [] if artifact.is_retired else live_checks(artifact_id=artifact.id):
        if check.outcome == Check.Outcome.FAIL:
            wanted[artifact.id, Code.CHECK_FAILING.value, check.id] = None
        if check.stale_at and check.stale_at <= timezone.now():
            wanted[artifact.id, Code.CHECK_STALE.value, check.id] = None
    _reconcile(actor, artifact.workspace_id, _check_flags(artifact_id=artifact.id), wanted)


@prepared
def _check_flags(*, artifact_id: str) -> QuerySet[Flag]:
    return Flag.objects.filter(artifact_id=artifact_id, code__in=OF_CHECKS)


def refresh_citation_flags(
    actor: Actor,
    workspace_id: str,
    source_ids: Collection[str],
    target_ids: Collection[str] = (),
    *,
    imported: bool = False,
) -> None:
    """For the citations made by these sources, and those of these targets."""
    citations = Citation.objects.filter(Q(source_id__in=source_ids) | Q(target_id__in=target_ids))
    flags = Flag.objects.filter(Q(artifact_id__in=source_ids) | Q(cause_id__in=target_ids), code__in=OF_CITATIONS)
    _reconcile(actor, workspace_id, flags, dict(_unsound(citations)), imported)


def clear_reviewed(actor: Actor, artifact: Artifact) -> None:
    for flag in artifact.flags.filter(code__in=OF_CITATIONS, is_reviewed=False).order_by("id"):
        if Flag.objects.filter(id=flag.id).update(is_reviewed=True):
            FlagChange.objects.create(artifact=artifact)
            actor.record("artifact.unflagged", artifact, code=flag.code, cause_id=flag.cause_id)


def _refresh_incorrect(actor: Actor, artifact: Artifact, imported: bool) -> None:
    """The last finding on the text that readers get decides; by hash, as the same text can have two numbers."""
    if not artifact.verification_id:
        return
    numbers = artifact.versions.filter(sha256=artifact.canonical_version.sha256).values("number")
    finding = artifact.verifications.filter(version__in=numbers).order_by("verified_at", "id").last()
    wanted: dict[Key, str | None] = {}
    if finding and finding.status == Verification.Outcome.INCORRECT and not artifact.is_retired:
        wanted[artifact.id, Code.MARKED_INCORRECT.value, ""] = None
    _reconcile(actor, artifact.workspace_id, artifact.flags.filter(code=Code.MARKED_INCORRECT), wanted, imported)


def _unsound(citations: QuerySet[Citation]) -> Iterator[tuple[Key, str | None]]:
    """The flags that these citations call for, each with what replaced the cited artifact."""
    retired = (Status.SUPERSEDED, Status.DEPRECATED)
    incorrect = Flag.objects.filter(artifact=OuterRef("target_id"), code=Code.MARKED_INCORRECT)
    links = EvidenceLink.objects.filter(
        artifact=OuterRef("source_id"), cited_artifact=OuterRef("target_id"), removed_at=None
    )
    rows = citations.filter(Q(target__status__in=retired) | Exists(incorrect), source__status=Status.ACCEPTED)
    successors: dict[str, list[str]] = {}
    for source_id, target_id, status, linked_ids, is_evidence in rows.values_list(
        "source_id", "target_id", "target__status", "source__accepted_version__linked_ids", Exists(links)
    ):
        if not is_evidence and target_id not in linked_ids:
            continue  # Only a pending revision cites it.
        if target_id not in successors:
            successors[target_id] = list(_successor_ids(target_id))
        chain = successors[target_id]
        if source_id not in chain:
            code = Code.CITES_RETIRED if status in retired else Code.CITES_INCORRECT
            yield (source_id, code.value, target_id), chain[-1] if chain else None


def _successor_ids(artifact_id: str) -> Iterator[str]:
    while artifact_id := Artifact.objects.values_list("superseded_by_id", flat=True).get(id=artifact_id):
        yield artifact_id


def _with_predecessors(artifact: Artifact) -> list[str]:
    ids: list[str] = []
    generation: Iterable[str] = [artifact.id]
    while generation:
        ids += generation
        generation = list(Artifact.objects.filter(superseded_by_id__in=generation).values_list("id", flat=True))
    return ids


def _reconcile(
    actor: Actor, workspace_id: str, flags: Iterable[Flag], wanted: dict[Key, str | None], imported: bool = False
) -> None:
    """Only the transaction that adds or deletes a row announces it. Rows are taken in order, against deadlocks."""
    standing = {(flag.artifact_id, flag.code, flag.cause_id): flag for flag in flags}
    changes = sorted(standing.keys() ^ wanted.keys())
    FlagChange.objects.bulk_create(FlagChange(artifact_id=id) for id in {key[0] for key in changes})
    for key in changes:
        artifact_id, code, cause_id = key
        subject = Artifact(id=artifact_id, workspace_id=workspace_id)
        data = {"code": code, "cause_id": cause_id or None, **({"imported": True} if imported else {})}
        if key in wanted:
            if Flag.objects.get_or_create(artifact_id=artifact_id, code=code, cause_id=cause_id)[1]:
                actor.record("artifact.flagged", subject, replacement_id=wanted[key], **data)
        elif flag := Flag.objects.select_for_update().filter(id=standing[key].id).first():  # A review may come first.
            flag.delete()
            if not flag.is_reviewed:
                actor.record("artifact.unflagged", subject, **data)
