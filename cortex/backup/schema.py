"""An archive has no schema. Its migrations rebuild the one that it was taken from, on any version of PostgreSQL."""

from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.state import ProjectState

from cortex.backup import tables
from cortex.backup.manifest import BackupError, Manifest


def require_known(manifest: Manifest) -> None:
    if unknown := set(manifest.migrations) - set(MigrationLoader(None).graph.nodes):
        raise BackupError(
            f"This archive is from a newer Cortex, with the migration {'.'.join(min(unknown))}. Upgrade Cortex first."
        )


def rebuild(manifest: Manifest) -> ProjectState:
    """Replace Cortex's tables with empty ones, as they were when the archive was made."""
    if names := list(tables.own_tables()):
        # Without CASCADE, so that someone's view or foreign key stops the restore and isn't lost.
        tables.query(f"DROP TABLE {tables.listed(names)}")
    return _migrate(only=set(manifest.migrations))


def bring_up_to_date(state: ProjectState) -> None:
    _migrate(state=state)
    emit_post_migrate_signal(verbosity=0, interactive=False, db=connection.alias)
    call_command("createcachetable", verbosity=0)


def _migrate(*, only: set[tuple[str, str]] | None = None, state: ProjectState | None = None) -> ProjectState:
    # They share one transaction, and PostgreSQL alters no table that has deferred checks outstanding.
    executor = MigrationExecutor(connection, lambda *_: connection.check_constraints())
    targets = executor.loader.graph.leaf_nodes()
    plan = [
        step for step in executor.migration_plan(targets) if only is None or (step[0].app_label, step[0].name) in only
    ]
    return executor.migrate(targets, plan=plan, state=state)
