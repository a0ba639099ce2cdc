"""How long accepted text goes between reviews."""

from datetime import date, timedelta

from cortex.accounts.models import Workspace

# In days. A report or a postmortem describes a moment, so it can't go out of date.
DEFAULTS = {"adr": 365, "runbook": 180, "report": None, "spec": 365, "postmortem": None, "glossary": 365, "other": 365}


def review_intervals(workspace: Workspace) -> dict[str, int | None]:
    return {**DEFAULTS, **workspace.review_intervals}


def next_review(workspace: Workspace, type: str) -> date | None:
    days = review_intervals(workspace)[type]
    return workspace.today() + timedelta(days=days) if days else None
