import sys

import click

from cortex.cli.base import with_database

MAX_LINES = 50


@click.command()
@click.option(
    "--adopt-storage",
    is_flag=True,
    help="Take the present storage as the right one, after the old one was lost. What it lacks is quarantined.",
)
@with_database(migrate=False)  # Looking must not be what upgrades a database.
def doctor(adopt_storage: bool) -> None:
    """Check the configuration, the schema, the canon and every file, and repair what can be repaired."""
    from cortex.runtime import checkup, schema

    if not schema.applied_migrations():  # A new installation, whose settings are being tried.
        schema.migrate()
    count = 0
    for section in checkup.examine(adopt_storage=adopt_storage):
        count += len(section.problems)
        click.secho(f"{section.title}: {'PROBLEMS' if section.problems else 'ok'}", bold=True)
        for line in [*section.notes, *(f"! {problem}" for problem in section.problems[:MAX_LINES])]:
            click.echo(f"  {line}")
        if len(section.problems) > MAX_LINES:
            click.echo(f"  ! And {len(section.problems) - MAX_LINES:,} more.")
    click.echo(f"\n{count:,} {'problem remains' if count == 1 else 'problems remain'}." if count else "\nAll is well.")
    sys.exit(1 if count else 0)
