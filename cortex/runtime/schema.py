"""Brings the database's schema up to date. Every command comes through here, so finding nothing to do is quick."""

import pkgutil
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing
from importlib.util import find_spec

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from cortex.core.locks import holding_lock

MIGRATION_LOCK = "migrations"


def migrate() -> None:
    # Processes that start together, on any host, take turns.
    with closing(connection), migrations_paused():
        if unapplied_migrations():
            call_command("migrate", interactive=False, verbosity=0)
        if settings.CACHES["default"]["LOCATION"] not in connection.introspection.table_names():
            call_command("createcachetable", verbosity=0)


def migrations_paused() -> AbstractContextManager[None]:
    """Wait for whoever else is migrating or restoring, and keep the next one waiting."""
    return holding_lock(MIGRATION_LOCK)


def encoding_problem() -> str | None:
    """Another encoding refuses some text, or counts its length in bytes."""
    with connection.cursor() as cursor:
        cursor.execute("SHOW server_encoding")
        (encoding,) = cursor.fetchone()
    return None if encoding == "UTF8" else f"The database's encoding is {encoding}. Cortex needs one made with UTF8."


def unapplied_migrations() -> set[tuple[str, str]]:
    """Goes by file names, where Django's own planner would import every migration."""
    return set(_migrations()) - applied_migrations()


def unknown_migrations() -> set[tuple[str, str]]:
    """Those that a newer Cortex applied. An app that is switched off, such as single sign-on, doesn't count."""
    known = set(_migrations())
    labels = {app for app, _ in known}
    return {(app, name) for app, name in applied_migrations() - known if app in labels}


def applied_migrations() -> set[tuple[str, str]]:
    return set(MigrationRecorder(connection).applied_migrations())


def _migrations() -> Iterator[tuple[str, str]]:
    for app in apps.get_app_configs():
        if package := find_spec(f"{app.name}.migrations"):
            for module in pkgutil.iter_modules(package.submodule_search_locations or []):
                if not module.ispkg and not module.name.startswith(("_", "~")):
                    yield app.label, module.name
