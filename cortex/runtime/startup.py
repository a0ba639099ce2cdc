"""What every entry point does first: set Django up, reach the database, and bring its schema up to date."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import django
from django.conf import settings
from django.db import connection, connections

from cortex.runtime import environment, home, locks
from cortex.runtime.errors import StartupError
from cortex.runtime.imports import loading_code
from cortex.runtime.postgres import EmbeddedPostgres

OLDEST_POSTGRES = 15


def configure() -> None:
    """Set Django up without touching the data folder or the database."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "cortex.settings"
    with loading_code():
        django.setup()


def prepare() -> None:
    """Make the data folder and the secret key."""
    home.prepare(environment.home())
    if not environment.secret_key():
        home.ensure_secret_key(environment.home())


def set_up() -> None:
    prepare()
    configure()


def include_single_sign_on() -> None:
    """Have Django know its tables even if it is off. Call this before setting Django up."""
    from cortex.settings import INSTALLED_APPS, OIDC_APPS

    INSTALLED_APPS.extend(app for app in OIDC_APPS if app not in INSTALLED_APPS)


@contextmanager
def database(*, migrate: bool = True, alone: bool = False) -> Iterator[EmbeddedPostgres | None]:
    """Keep the database available for the length of the block. Gives the embedded one, if that is in use."""
    set_up()
    embedded = None if environment.external_database() else EmbeddedPostgres(settings.CORTEX_HOME)
    with ExitStack() as stack:
        stack.enter_context(_using_the_data(alone=alone))
        if embedded:
            stack.enter_context(embedded.in_use())
        stack.callback(connections.close_all)
        if connection.get_database_version() < (OLDEST_POSTGRES,):  # Also the first connection, so it fails here.
            raise StartupError(f"DATABASE_URL must name PostgreSQL {OLDEST_POSTGRES} or later.")
        if migrate:
            from cortex.runtime import schema  # Late, so that Django's models load within `loading_code`.

            schema.migrate()
        yield embedded


@contextmanager
def _using_the_data(*, alone: bool) -> Iterator[None]:
    """A restore needs it alone: it is refused beside a server or a command, and those that start later wait."""
    path = settings.CORTEX_HOME / "run" / "data.lock"
    if not alone:
        with locks.hold(path, shared=True):
            yield
        return
    with locks.attempt(path) as lock:
        if not lock:
            raise StartupError(f"Cortex is running on {settings.CORTEX_HOME}. Stop it first.")
        yield
