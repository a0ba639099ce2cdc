"""Bringing an archive back, in one transaction: whatever goes wrong, the old data stays whole."""

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import connection, transaction

from cortex.accounts.models import Workspace
from cortex.assets import storage
from cortex.assets.models import Blob, RemovedWorkspace
from cortex.backup import schema, tables
from cortex.backup.archive import Archive
from cortex.backup.manifest import FILES, BackupError
from cortex.core.locks import hold_lock
from cortex.runtime.schema import MIGRATION_LOCK, encoding_problem

_OTHER_CONNECTIONS = """
    SELECT count(*) FROM pg_stat_activity
    WHERE datname = current_database() AND usename = current_user AND backend_type = 'client backend'
        AND pid <> pg_backend_pid()
"""


def require_no_other_connections() -> None:
    """All that shows of a server on another host."""
    [(count,)] = tables.query(_OTHER_CONNECTIONS)
    if count:
        raise BackupError(f"The database is in use (other connections: {count}). Stop every Cortex that uses it.")


@transaction.atomic
def restore_backup(archive: Archive, *, force: bool = False) -> list[str]:
    """Returns the archive's tables that no migration makes, which someone added by hand and which are left out."""
    schema.require_known(archive.manifest)
    if problem := encoding_problem():
        raise BackupError(problem)
    tables.prepare_transaction()
    hold_lock(MIGRATION_LOCK)  # A server that starts now waits.
    if not force and _has_data():
        raise BackupError("The database already has data. To replace all of it with the archive's, add --force.")
    storage.require_writable()
    former_workspaces = _workspace_ids()

    state = schema.rebuild(archive.manifest)
    left_out = _load_tables(archive)
    schema.bring_up_to_date(state)
    tables.query(f"ANALYZE {tables.listed(list(tables.own_tables()))}")

    # The old rows need their files until this commits, so deleting those is left to the sweeps.
    gone = [RemovedWorkspace(id=id) for id in former_workspaces - _workspace_ids()]
    RemovedWorkspace.objects.bulk_create(gone, ignore_conflicts=True)
    _save_files(archive)
    return left_out


def _has_data() -> bool:
    """An installation that has only been started has none. Tables that aren't known to be one count as data."""
    names = tables.own_tables()
    if Workspace._meta.db_table not in names:
        return bool(names)
    return bool(_workspace_ids() or tables.query("SELECT 1 FROM accounts_principal WHERE kind <> 'system' LIMIT 1"))


def _workspace_ids() -> set[str]:
    if Workspace._meta.db_table not in connection.introspection.table_names():
        return set()
    return set(Workspace.objects.values_list("id", flat=True))


def _load_tables(archive: Archive) -> list[str]:
    names = [name for name in tables.own_tables() if name not in tables.NOT_KEPT]
    archived = {table.name: table for table in archive.manifest.tables}
    if missing := set(names) - set(archived):
        raise BackupError(f"The archive lacks the table {min(missing)}.")
    with tables.bulk_loading(names):
        for table in (archived.pop(name) for name in names):
            with archive.open(table.member) as source:
                if (count := tables.load(table, source)) != table.rows:
                    raise BackupError(
                        f"The archive should have {table.rows:,} rows of {table.name}, and has {count:,}."
                    )
    return list(archived)


def _save_files(archive: Archive) -> None:
    """A name stands for its bytes, so this can only add a file or mend one."""
    for name in archive.manifest.files:
        with archive.open(FILES + name) as source, storage.reaching_storage():
            default_storage.save(name, File(source))
    for workspace_id in Blob.objects.values_list("workspace_id", flat=True).distinct():
        storage.mark(workspace_id)
