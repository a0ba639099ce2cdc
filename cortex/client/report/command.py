import os
import sys
from dataclasses import replace
from typing import Any

import click

from cortex.client.report import process
from cortex.client.report.ci import current_run
from cortex.client.report.log import Log
from cortex.client.report.posting import Check, record


@click.command()
@click.argument("artifact")
@click.argument("command", nargs=-1, metavar="[-- COMMAND...]")
@click.option("--check", "name", required=True, metavar="NAME", help="A result replaces the last one of this name.")
@click.option("--junit", multiple=True, metavar="FILE", help="A JUnit XML report, or a quoted pattern. Repeatable.")
@click.option("--attach", multiple=True, metavar="FILE", help="A file to keep, or a quoted pattern. Repeatable.")
@click.option("--valid-for-days", type=click.IntRange(1, 3650), help="Flag the artifact if no result follows in time.")
@click.option("--workspace", metavar="SLUG", help="Where to look for the key.")
@click.option("--subcortex", metavar="SLUG", help="Where to look for the key.")
@click.option("--commit", help="[default: from the CI system, or git]")
@click.option("--url", help="The run's page.  [default: from the CI system]")
@click.option("--any-branch", is_flag=True, help="In CI, record on every branch and not only the default one.")
@click.option("--strict", is_flag=True, help="Treat warnings, such as Cortex being down, as errors.")
def report(
    command: tuple[str, ...], commit: str | None, url: str | None, any_branch: bool, strict: bool, **check: Any
) -> None:
    """Run a command, and record on an artifact whether it passed.

    ARTIFACT is a key such as ADR-0042, or an ID. CORTEX_URL and CORTEX_TOKEN say where to send the result. The exit
    status is the command's.
    """
    if not command and not check["junit"]:
        raise click.UsageError("Give a command after --, or a report with --junit.")
    log = Log(os.environ.get("CORTEX_TOKEN", ""))
    run = current_run(os.environ)
    run = replace(run, commit=commit or run.commit, url=url or run.url)

    ending = process.run(command) if command else None
    if ending and not ending.started:
        log.say(f"{ending.program} {ending.how}.")

    if ending and ending.cancelled:
        log.say("Not recorded: the run was cancelled.")
    elif any_branch or run.is_default_branch:
        record(Check(**check), run, ending, log)
    elif run.is_default_branch is None:
        log.warn("Not recorded: can't tell whether this is the default branch. Where it is, pass --any-branch.")
    else:
        log.say("Not recorded: this is not the default branch. To record it anyway, pass --any-branch.")

    if ending and ending.status:
        sys.exit(ending.status)
    sys.exit(1 if log.has_error or (strict and log.warnings) else 0)
