"""Brings the database's schema up to date. Every command comes through here, so finding nothing to do is quick."""

import pkgutil
from collections.abc import Iterator
from importlib.util import find_spec

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

MIGRATION_LOCK = int.from_bytes(b"cortex")


def migrate() -> None:
    try:
        with connection.cursor() as cursor:
            # Processes that start together, on any host, take turns.
            cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        if unapplied_migrations():
            call_command("migrate", interactive=False, verbosity=0)
        if settings.CACHES["default"]["LOCATION"] not in connection.introspection.table_names():
            call_command("createcachetable", verbosity=0)
    finally:
        connection.close()  # Releases the lock.


def unapplied_migrations() -> set[tuple[str, str]]:
    """Goes by file names, where Django's own planner would import every migration."""
    return set(_migrations()) - MigrationRecorder(connection).applied_migrations().keys()


def _migrations() -> Iterator[tuple[str, str]]:
    for app in apps.get_app_configs():
        if package := find_spec(f"{app.name}.migrations"):
            for module in pkgutil.iter_modules(package.submodule_search_locations or []):
                if not module.ispkg and not module.name.startswith(("_", "~")):
                    yield app.label, module.name
