"""What every entry point does first: set Django up, reach the database, and bring its schema up to date."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import django
from django.conf import settings
from django.core.management import call_command
from django.db import connection, connections
from django.db.migrations.executor import MigrationExecutor

from cortex.runtime import environment, home
from cortex.runtime.errors import StartupError
from cortex.runtime.postgres import EmbeddedPostgres

MIGRATION_LOCK = int.from_bytes(b"cortex")
OLDEST_POSTGRES = 15


def configure() -> None:
    """Set Django up without touching the data folder or the database."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "cortex.settings"
    django.setup()


def set_up() -> None:
    """Make the data folder and the secret key, then set Django up."""
    home.prepare(environment.home())
    if not environment.secret_key():
        home.ensure_secret_key(environment.home())
    configure()


@contextmanager
def database(*, migrate: bool = True) -> Iterator[EmbeddedPostgres | None]:
    """Keep the database available for the length of the block. Gives the embedded one, if that is in use."""
    set_up()
    embedded = None if environment.external_database() else EmbeddedPostgres(settings.CORTEX_HOME)
    with ExitStack() as stack:
        if embedded:
            stack.enter_context(embedded.in_use())
        stack.callback(connections.close_all)
        if connection.get_database_version() < (OLDEST_POSTGRES,):  # Also the first connection, so it fails here.
            raise StartupError(f"DATABASE_URL must name PostgreSQL {OLDEST_POSTGRES} or later.")
        if migrate:
            _migrate()
        yield embedded


def _migrate() -> None:
    try:
        with connection.cursor() as cursor:
            # Processes that start together, on any host, take turns.
            cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", interactive=False, verbosity=0)
        call_command("createcachetable", verbosity=0)
    finally:
        connection.close()  # Releases the lock.
