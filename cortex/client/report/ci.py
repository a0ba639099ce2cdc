"""What the CI system says about this run."""

import json
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Run:
    commit: str = ""
    url: str = ""
    is_default_branch: bool | None = True  # None: in CI, with no way to tell.


def current_run(environment: Mapping[str, str]) -> Run:
    if environment.get("GITHUB_ACTIONS") == "true":
        return _github(environment)
    if environment.get("GITLAB_CI") == "true":
        return _gitlab(environment)
    # Jenkins, Azure Pipelines and TeamCity don't set CI in every version.
    marks = (environment.get(name, "") for name in ("CI", "JENKINS_URL", "TF_BUILD", "TEAMCITY_VERSION"))
    in_ci = any(mark.lower() not in {"", "0", "false"} for mark in marks)
    return Run(commit=_checked_out_commit(), is_default_branch=None if in_ci else True)


def _github(environment: Mapping[str, str]) -> Run:
    server, repository, run, attempt, commit, event_name, ref, event_path = (
        environment.get(f"GITHUB_{name}", "")
        for name in ("SERVER_URL", "REPOSITORY", "RUN_ID", "RUN_ATTEMPT", "SHA", "EVENT_NAME", "REF", "EVENT_PATH")
    )
    url = f"{server or 'https://github.com'}/{repository}/actions/runs/{run}" if repository and run else ""
    if url and attempt not in {"", "1"}:
        url += f"/attempts/{attempt}"
    event = None
    with suppress(OSError, ValueError):
        event = json.loads(Path(event_path).read_bytes())
    default = _at(event, "repository", "default_branch")

    # GITHUB_REF can name the default branch in a run that is about someone's pull request.
    if event_name.startswith("pull_request") or _at(event, "issue", "pull_request"):
        return Run(commit, url, is_default_branch=False)
    if cause := _at(event, "workflow_run"):
        is_pull_request = str(_at(cause, "event")).startswith("pull_request")
        return Run(_at(cause, "head_sha") or commit, url, not is_pull_request and _at(cause, "head_branch") == default)
    if event_name == "schedule":  # Always on the default branch, though its payload may not name it.
        return Run(commit, url, is_default_branch=True)
    return Run(commit, url, ref == f"refs/heads/{default}" if default else None)


def _gitlab(environment: Mapping[str, str]) -> Run:
    # Pipelines for merge requests, merge trains and tags have no CI_COMMIT_BRANCH.
    branch, default = environment.get("CI_COMMIT_BRANCH"), environment.get("CI_DEFAULT_BRANCH")
    url = environment.get("CI_JOB_URL") or environment.get("CI_PIPELINE_URL", "")
    return Run(environment.get("CI_COMMIT_SHA", ""), url, branch == default if default else None)


def _checked_out_commit() -> str:
    command = ["git", "describe", "--always", "--dirty", "--abbrev=64", "--exclude=*"]
    with suppress(OSError, subprocess.SubprocessError):
        return subprocess.run(command, capture_output=True, text=True, timeout=5, check=True).stdout.strip()
    return ""


def _at(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value
