from pathlib import Path

import click

from cortex.cli.base import with_database
from cortex.cli.wording import counted


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option("--workspace", metavar="SLUG", help="[default: the only one]")
@click.option("--as-of", metavar="DATE", help="The canon as it stood at the end of this day, or at a timestamp.")
@click.option("--visible-to", metavar="HANDLE", help="Only what this member may see.  [default: everything]")
@click.option("--force", is_flag=True, help="Discard edits made to the files of an earlier export.")
@with_database()
def export(folder: Path, workspace: str | None, as_of: str | None, visible_to: str | None, force: bool) -> None:
    """Write a workspace as a folder of Markdown files, or refresh an earlier export."""
    from artifacts.past.moments import AsOf
    from cortex.accounts.actor import Actor
    from cortex.cli.lookups import principal_named, workspace_named
    from cortex.exchange.exporting.actions import log_export
    from cortex.exchange.exporting.contents import Export
    from cortex.exchange.exporting.folder import write_folder

    source = workspace_named(workspace)
    actor = Actor.system() if visible_to is None else Actor.of(principal_named(visible_to))
    if not actor.is_system and source.id not in actor.memberships:
        raise click.ClickException(f"{visible_to} is not an active member of the workspace {source.slug}.")
    contents = Export(actor, source, None if as_of is None else AsOf.parse(as_of))
    changes = write_folder(contents, folder, overwrite_edits=force)
    log_export(actor=Actor.system(), workspace_id=source.id)

    held = f"{counted(contents.artifact_count, 'artifact')} and {counted(len(contents.blobs), 'file')}"
    click.echo(
        f"Exported {held} of {source.slug} to {folder}: {changes.written:,} written, {changes.removed:,} removed."
    )
    if contents.sensitive_count:
        warning = f"It holds {counted(contents.sensitive_count, 'sensitive artifact')}. See --visible-to."
        click.secho(warning, fg="yellow", err=True)
    if contents.damaged:
        damaged = f"{counted(len(contents.damaged), 'damaged file')}, such as {contents.damaged[0]}"
        raise click.ClickException(f"Left out {damaged}. README.md lists them. Run: cortex doctor")
