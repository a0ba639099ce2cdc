from datetime import datetime
from typing import TypedDict

from artifacts import models


class RedactedRow(TypedDict):
    id: str
    version: int | None
    sha256_before: str
    sha256_after: str


class Redaction(TypedDict):
    """The hashes are the subject's. `also_in` names up to 50 other things in the workspace that still had the text."""

    id: str
    workspace_id: str
    subject_id: str
    version: int | None
    sha256_before: str
    sha256_after: str
    changes: list[RedactedRow]
    also_in: list[str]
    reason: str
    redacted_by_id: str
    redacted_at: datetime


def redaction(row: models.Redaction) -> Redaction:
    return {
        "id": row.id,
        "workspace_id": row.workspace_id,
        "subject_id": row.subject_id,
        "version": row.version,
        "sha256_before": row.sha256_before,
        "sha256_after": row.sha256_after,
        "changes": row.changes,
        "also_in": row.also_in,
        "reason": row.reason,
        "redacted_by_id": row.redacted_by_id,
        "redacted_at": row.redacted_at,
    }
