from datetime import datetime
from typing import Literal, TypedDict

from artifacts import history, models
from cortex.api.shapes.accounts import Principal, principal
from cortex.api.shapes.evidence import EvidenceLink, evidence_link
from cortex.core.diff import count_changed_lines, unified_diff


class DiffSummary(TypedDict):
    lines_added: int
    lines_removed: int


class Version(TypedDict):
    version: int
    title: str
    sha256: str
    note: str
    created_at: datetime
    created_by_id: str
    created_by: Principal
    diff_summary: DiffSummary | None


def version(row: models.Version) -> Version:
    summary: DiffSummary | None = None
    if row.lines_added is not None and row.lines_removed is not None:
        summary = {"lines_added": row.lines_added, "lines_removed": row.lines_removed}
    return {
        "version": row.number,
        "title": row.title,
        "sha256": row.sha256,
        "note": row.note,
        "created_at": row.created_at,
        "created_by_id": row.created_by_id,
        "created_by": principal(row.created_by),
        "diff_summary": summary,
    }


class Diff(DiffSummary):
    """Unified diffs, empty where nothing changed. The line counts are the body's."""

    from_version: int
    to_version: int
    title_diff: str
    summary_diff: str
    body_diff: str


def diff(old: models.Version, new: models.Version) -> Diff:
    added, removed = count_changed_lines(old.body_md, new.body_md)
    return {
        "from_version": old.number,
        "to_version": new.number,
        "lines_added": added,
        "lines_removed": removed,
        "title_diff": unified_diff(old.title + "\n", new.title + "\n"),
        "summary_diff": unified_diff(old.summary_md, new.summary_md),
        "body_diff": unified_diff(old.body_md, new.body_md),
    }


class AcceptedEvidence(TypedDict):
    type: models.EvidenceLink.Type
    ref: str


class AcceptedVote(TypedDict):
    principal_id: str
    value: Literal[-1, 1]
    version: int


class Acceptance(TypedDict):
    """The evidence and votes are those at the moment of acceptance. An imported one is credited to nobody."""

    accepted_by_id: str | None
    accepted_by: Principal | None
    accepted_at: datetime
    notes: str
    version: int
    sha256: str
    is_imported: bool
    evidence: list[AcceptedEvidence]
    votes: list[AcceptedVote]


def acceptance(row: models.Acceptance) -> Acceptance:
    return {
        "accepted_by_id": row.accepted_by_id,
        "accepted_by": principal(row.accepted_by) if row.accepted_by else None,
        "accepted_at": row.accepted_at,
        "notes": row.notes,
        "version": row.version,
        "sha256": row.sha256,
        "is_imported": row.is_imported,
        "evidence": row.evidence,
        "votes": row.votes,
    }


class Verification(TypedDict):
    """The latest finding. `version` says which text it is about."""

    status: Literal["unverified", "verified", "incorrect"]
    verified_by_id: str | None
    verified_at: datetime | None
    evidence_link: str | None
    notes: str | None
    version: int | None


def verification(row: models.Verification | None) -> Verification:
    return {
        "status": "unverified" if not row else "verified" if row.status == row.Outcome.VERIFIED else "incorrect",
        "verified_by_id": row.verified_by_id if row else None,
        "verified_at": row.verified_at if row else None,
        "evidence_link": row.evidence_link if row else None,
        "notes": row.notes if row else None,
        "version": row.version if row else None,
    }


class HistoryEntry(TypedDict):
    action: str
    at: datetime
    actor_id: str
    actor: Principal
    note: str
    version: int | None
    from_status: models.Status | None
    to_status: models.Status | None
    successor_id: str | None
    evidence: EvidenceLink | None


def history_entry(entry: history.Entry) -> HistoryEntry:
    return {
        "action": entry.action,
        "at": entry.at,
        "actor_id": entry.actor.id,
        "actor": principal(entry.actor),
        "note": entry.note,
        "version": entry.version,
        "from_status": models.Status(entry.from_status) if entry.from_status else None,
        "to_status": models.Status(entry.to_status) if entry.to_status else None,
        "successor_id": entry.successor_id,
        "evidence": evidence_link(entry.evidence) if entry.evidence else None,
    }
