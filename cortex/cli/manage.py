from contextlib import nullcontext

import click

from cortex.cli.base import with_database

WITHOUT_DATABASE = {"check", "diffsettings", "findstatic", "help", "spectacular", "version"}
# These show or change the schema, so they must find it as it is.
WITHOUT_MIGRATING = {"dbshell", "makemigrations", "migrate", "showmigrations", "sqlmigrate", "squashmigrations"}


@click.command(add_help_option=False, context_settings={"ignore_unknown_options": True})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED)
def manage(arguments: tuple[str, ...]) -> None:
    """Run a Django management command."""
    from django.core.management import execute_from_command_line

    from cortex.runtime.startup import configure

    argv = ["cortex manage", *arguments]
    name = arguments[0] if arguments else "help"
    if {"-h", "--help", "--version"} & set(arguments) or (name in WITHOUT_DATABASE and "--database" not in arguments):
        configure()
        execute_from_command_line(argv)
        return
    with with_database(migrate=name not in WITHOUT_MIGRATING):
        from cortex.runtime.schema import migrations_paused

        with migrations_paused() if name == "migrate" else nullcontext():
            execute_from_command_line(argv)
