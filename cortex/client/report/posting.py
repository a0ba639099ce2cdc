"""Send a result to Cortex."""

import os
from dataclasses import dataclass
from typing import Literal

from cortex.client import Client, CortexError, NotConfigured, Unreachable
from cortex.client.report import files
from cortex.client.report.ci import Run
from cortex.client.report.junit import Case
from cortex.client.report.log import Log
from cortex.client.report.process import Ending
from cortex.client.report.summary import summarise
from cortex.client.shapes import Artifact

RETIRED = {"BIZ_ARTIFACT_SUPERSEDED", "CONFLICT_STATE_TRANSITION"}


@dataclass(frozen=True)
class Check:
    artifact: str
    workspace: str | None
    subcortex: str | None
    name: str
    junit: tuple[str, ...]
    attach: tuple[str, ...]
    valid_for_days: int | None


def record(check: Check, run: Run, ending: Ending | None, log: Log) -> None:
    cases = files.cases_in(check.junit, log.warn)
    outcome = _outcome(ending, cases, is_complete=not log.warnings)
    if outcome is None:
        log.error("Not recorded: " + ("a report could not be read." if log.warnings else "no test was run."))
        return
    try:
        # The first request finds out quickly whether Cortex is there. Storing a file may then take longer.
        with Client(timeout=3, retries=1, max_wait=3) as client:
            artifact = client.artifact(check.artifact, workspace=check.workspace, subcortex=check.subcortex)
        if artifact["status"] in {"superseded", "deprecated"}:
            log.warn(f"Not recorded: {_retirement(artifact)}")
            return
        with Client(timeout=10, retries=1, max_wait=5) as client:
            asset_ids = _upload(client, artifact, check.attach, log)
            client.report_check(
                artifact["id"],
                check.name,
                outcome,
                summary_md=summarise(ending, cases, log.warnings, log.mask, run.url),
                url=run.url or None,
                commit=run.commit or None,
                asset_ids=asset_ids,
                valid_for_days=check.valid_for_days,
            )
        log.say(f"Recorded {check.name}: {outcome}, on {artifact['key']} {artifact['title']}.")
    except CortexError as error:
        (log.error if _is_the_jobs_mistake(error) else log.warn)(f"Not recorded: {error}")


def _outcome(ending: Ending | None, cases: list[Case], *, is_complete: bool) -> Literal["pass", "fail"] | None:
    results = {case.result for case in cases}
    if "failed" in results or (ending and ending.status):
        return "fail"
    return "pass" if ending or (is_complete and "passed" in results) else None


def _retirement(artifact: Artifact) -> str:
    if successor := artifact["replacement"]:
        return f"{artifact['key']} is superseded by {successor['key']} {successor['title']} ({successor['id']})."
    return f"{artifact['key']} is {artifact['status']}."


def _upload(client: Client, artifact: Artifact, patterns: tuple[str, ...], log: Log) -> list[str]:
    """A file that is refused doesn't cost the result."""
    place, asset_ids = artifact["workspace_id"], []
    for path, data in files.attachments(patterns, log.token, log.warn):
        name = os.fsencode(path.name).decode(errors="replace")
        try:
            asset = client.upload(data, file_name=name, workspace=place, sensitivity=artifact["sensitivity"])
        except CortexError as error:
            if _is_outage(error):
                raise
            log.warn(f"{path}: It is not attached. {error}")
        else:
            asset_ids.append(asset["id"])
    return asset_ids


def _is_outage(error: CortexError) -> bool:
    return isinstance(error, Unreachable) or error.status == 429 or (error.status or 0) >= 500


def _is_the_jobs_mistake(error: CortexError) -> bool:
    """A fork has no secrets, and a proxy may answer with anything while Cortex is away."""
    return not (_is_outage(error) or error.code in {NotConfigured.code, "UNEXPECTED_RESPONSE", *RETIRED})
