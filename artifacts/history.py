"""An artifact's past as one timeline."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from artifacts.health.checks import recent_results
from artifacts.limits import MAX_CHECKS
from artifacts.models import Artifact, Move, Redaction
from artifacts.selectors import Evidence, as_evidence, version_list
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal


@dataclass(frozen=True)
class Entry:
    """`action` is a move, or one of: edit, verify, mark-incorrect, add-evidence, remove-evidence, redact."""

    action: str
    at: datetime
    actor: Principal
    note: str = ""
    version: int | None = None
    from_status: str = ""
    to_status: str = ""
    successor_id: str | None = None
    evidence: Evidence | None = None


def history_of(actor: Actor, artifact: Artifact) -> list[Entry]:
    """Oldest first."""
    # One action's entries share a moment, and then keep this order: a new text comes before the move that it makes.
    entries = [*_edits(artifact), *_moves(artifact), *_verifications(artifact), *_evidence_changes(actor, artifact)]
    entries += _redactions(artifact)
    return sorted(entries, key=lambda entry: entry.at)


def _moves(artifact: Artifact) -> Iterator[Entry]:
    for transition in artifact.transitions.select_related("actor").order_by("id"):
        yield Entry(
            Move(transition.move).value,
            transition.occurred_at,
            transition.actor,
            transition.reason,
            transition.version,
            transition.from_status,
            transition.to_status,
            transition.successor_id,
        )


def _edits(artifact: Artifact) -> Iterator[Entry]:
    for version in version_list(artifact).filter(number__gt=1):
        yield Entry("edit", version.created_at, version.created_by, version.note, version.number)


def _verifications(artifact: Artifact) -> Iterator[Entry]:
    for row in artifact.verifications.select_related("verified_by"):
        action = "verify" if row.status == row.Outcome.VERIFIED else "mark-incorrect"
        yield Entry(action, row.verified_at, row.verified_by, row.notes, row.version)


def _redactions(artifact: Artifact) -> Iterator[Entry]:
    for row in Redaction.objects.filter(owner_id=artifact.id).select_related("redacted_by"):
        yield Entry("redact", row.redacted_at, row.redacted_by, row.reason, row.version)


def _evidence_changes(actor: Actor, artifact: Artifact) -> Iterator[Entry]:
    rows = artifact.evidence.select_related("added_by", "removed_by")
    recent = artifact.checks.order_by("-reported_at").values_list(recent_results("id"), flat=True)[:MAX_CHECKS]
    links = [*rows.filter(from_check=None), *rows.filter(id__in=[id for ids in recent for id in ids])]
    for evidence in as_evidence(actor, artifact, links):
        link = evidence.link
        yield Entry("add-evidence", link.added_at, link.added_by, evidence.note, evidence=evidence)
        if link.removed_at and link.removed_by and not link.from_check_id:
            yield Entry("remove-evidence", link.removed_at, link.removed_by, evidence=evidence)
