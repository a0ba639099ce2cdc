from datetime import datetime
from typing import Any, Literal, TypedDict

from artifacts import models
from artifacts.health.checks import Checked
from artifacts.health.reasons import reasons_of
from cortex.api.shapes.accounts import Principal, principal


class HealthReason(TypedDict):
    code: str
    message: str


class Health(TypedDict):
    state: Literal["ok", "attention"]
    reasons: list[HealthReason]


def health(row: Any) -> Health:
    reasons: list[HealthReason] = [{"code": reason.code, "message": reason.message} for reason in reasons_of(row)]
    return {"state": "attention" if reasons else "ok", "reasons": reasons}


class CheckResult(TypedDict):
    observation_id: str
    outcome: models.Check.Outcome
    url: str | None
    commit: str | None
    reported_at: datetime


class Check(CheckResult):
    """A check with its latest result. `results` holds the last ten, newest first."""

    id: str
    artifact_id: str
    name: str
    reporter: Principal
    stale_at: datetime | None
    is_stale: bool
    results: list[CheckResult]


def check(row: Checked) -> Check:
    results: list[CheckResult] = [
        {
            "observation_id": result.id,
            "outcome": result.metadata["outcome"],
            "url": result.metadata["url"],
            "commit": result.metadata["commit"],
            "reported_at": result.created_at,
        }
        for result in row.results
    ]
    return {
        **results[0],
        "id": row.check.id,
        "artifact_id": row.check.artifact_id,
        "name": row.check.name,
        "reporter": principal(row.check.reporter),
        "stale_at": row.check.stale_at,
        "is_stale": row.is_stale,
        "results": results,
    }


class ReviewIntervals(TypedDict):
    """Days between reviews, by type. Null means never."""

    adr: int | None
    runbook: int | None
    report: int | None
    spec: int | None
    postmortem: int | None
    glossary: int | None
    other: int | None
