import gc
import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cortex.cli.base import with_database
from cortex.cli.wording import counted, printable

if TYPE_CHECKING:
    from cortex.exchange.report import Report

STATUSES = ("draft", "proposed", "accepted", "superseded", "deprecated")
TYPES = ("adr", "runbook", "report", "spec", "postmortem", "glossary", "other")
DIALECTS = ("github", "mkdocs")
MOST_SKIPPED_SHOWN = 3


@click.command("import")
@click.argument("path", type=click.Path(path_type=Path))
@click.option("--workspace", metavar="SLUG", help="Created if missing.  [default: the only one]")
@click.option("--subcortex", metavar="SLUG", help="Created if missing.  [default: general]")
@click.option("--owner", metavar="HANDLE", help="Who owns new records.  [default: the workspace's first admin]")
@click.option("--type", type=click.Choice(TYPES, case_sensitive=False), help="What the records are.  [default: adr]")
@click.option(
    "--dialect",
    type=click.Choice(DIALECTS, case_sensitive=False),
    help="Of the Markdown.  [default: mkdocs if there is a mkdocs.yml, else github]",
)
@click.option("--default-status", type=click.Choice(STATUSES, case_sensitive=False), help="For files that state none.")
@click.option("--status-map", type=click.Path(path_type=Path), metavar="FILE", help="Your own wordings of statuses.")
@click.option("--trust-source", is_flag=True, help="Put changed text and statuses in force without a review.")
@click.option("--dry-run", is_flag=True, help="Report what would happen, and change nothing.")
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
@with_database()
def import_(
    path: Path,
    workspace: str | None,
    subcortex: str | None,
    owner: str | None,
    type: str | None,
    dialect: str | None,
    default_status: str | None,
    status_map: Path | None,
    trust_source: bool,
    dry_run: bool,
    as_json: bool,
) -> None:
    """Import a folder or zip of Markdown and reStructuredText records. It is safe to run again."""
    from django.db import transaction

    from cortex.accounts.actor import Actor
    from cortex.exchange.destination import find_or_create_subcortex, find_owner
    from cortex.exchange.importing import import_folder
    from cortex.exchange.reading.archive import opened
    from cortex.exchange.reading.folder import read_folder
    from cortex.exchange.reading.vocabulary import load_status_map

    gc.set_threshold(50_000)  # Most of what an import makes lives to its end, so frequent collections find little.
    wordings = load_status_map(status_map) if status_map else None
    with opened(path) as folder:
        reading = read_folder(
            folder.path, default_status=default_status, status_map=wordings, progress=_with_progress_bar
        )
        reading.folder, reading.skipped = folder.name, sorted(reading.skipped + folder.skipped)
        with transaction.atomic():
            actor = Actor.system()
            destination = find_or_create_subcortex(actor, workspace, subcortex)
            report = import_folder(
                actor=actor,
                subcortex_id=destination.id,
                reading=reading,
                owner_id=find_owner(destination, owner).id if owner else None,
                type=type,
                dialect=dialect,
                keep_subcortexes=subcortex is None,
                trust_source=trust_source,
                dry_run=dry_run,
                progress=_with_progress_bar,
            )
            # Neither a dry run nor a wrong path leaves an empty workspace.
            transaction.set_rollback(dry_run or not report.records)

    is_spread = subcortex is None and any(record.subcortex for record in reading.records)
    place = destination.workspace.slug + ("" if is_spread else f"/{destination.slug}")
    if as_json:
        click.echo(json.dumps(asdict(report), indent=2))
    else:
        _print_summary(report, place, dry_run=dry_run)
    if report.failed:
        first = f"{report.failed[0].file}: {report.failed[0].reason}"
        raise click.ClickException(printable(f"{counted(len(report.failed), 'file')} could not be imported. {first}"))


def _with_progress_bar(items: Sequence[Any], description: str) -> Iterable[Any]:
    from rich.console import Console
    from rich.progress import track

    console = Console(stderr=True)
    return track(items, f"{description:9}", console=console, transient=True) if console.is_terminal else items


def _print_summary(report: "Report", place: str, *, dry_run: bool) -> None:
    for row in report.records:
        if row.action != "unchanged" or row.warnings:
            _print(f"{row.action:9}  {row.status:10}  {row.file}  {row.title}")
        for warning in row.warnings:
            _print(f"{'':11}! {warning}", "yellow")
    for reason in dict.fromkeys(item.reason for item in report.skipped):
        files = [item.file for item in report.skipped if item.reason == reason]
        more = f" and {len(files) - MOST_SKIPPED_SHOWN} more" if len(files) > MOST_SKIPPED_SHOWN else ""
        _print(f"{'skipped':9}  {', '.join(files[:MOST_SKIPPED_SHOWN])}{more}: {reason}")
    for item in report.failed:
        _print(f"{'failed':9}  {item.file}: {item.reason}", "red")

    actions = ", ".join(f"{count} {action}" for action, count in Counter(row.action for row in report.records).items())
    warnings = counted(sum(len(row.warnings) for row in report.records), "warning")
    records = f"{counted(len(report.records), 'record')} in {place}: {actions}" if actions else "No records found"
    click.echo()
    _print(f"{records}. {warnings}, {len(report.skipped)} skipped, {len(report.failed)} failed.")
    if dry_run:
        _print("This was a dry run: nothing was changed.")


def _print(line: str, colour: str | None = None) -> None:
    click.secho(printable(line), fg=colour)
