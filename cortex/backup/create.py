"""Taking a backup beside a running server. Every row, and the list of files, comes from one snapshot."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.utils import timezone

from cortex.assets import blobs, storage
from cortex.assets.models import Blob
from cortex.assets.staging import blocks_of
from cortex.backup import archive, tables
from cortex.backup.manifest import FILES, FORMAT, SECRET_KEY, BackupError, Manifest, own_version
from cortex.exchange.jobs.models import ImportJob
from cortex.runtime.schema import migrations_paused


def create_backup(path: Path) -> Manifest:
    """A file that is missing or changed doesn't stop it. The manifest's `lost_files` names each."""
    # In this order: a file that the snapshot names can't have been deleted before the pause began.
    with archive.writing(path) as writer, blobs.deletions_paused(), _snapshot() as kept:
        taken_at = timezone.now()
        writer.add(SECRET_KEY, [settings.SECRET_KEY.encode()])
        _add_waiting_imports(writer)
        dumped = [tables.dump(name, columns, writer) for name, columns in kept.items()]
        lost_files = list(_add_blobs(writer))
        manifest = Manifest(
            format=FORMAT,
            cortex_version=own_version(),
            created_at=taken_at,
            postgres_version=connection.get_database_version()[0],
            migrations=tables.query("SELECT app, name FROM django_migrations ORDER BY id"),
            tables=dumped,
            sha256=writer.sha256,
            lost_files=lost_files,
        )
        writer.finish(manifest)
    return manifest


@contextmanager
def _snapshot() -> Iterator[dict[str, list[str]]]:
    """Gives the tables to keep. It begins between upgrades: one under way may have emptied a table for a snapshot."""
    with ExitStack() as stack:
        with migrations_paused():
            stack.enter_context(transaction.atomic())
            tables.query("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            tables.prepare_transaction()
            kept = {name: columns for name, columns in tables.own_tables().items() if name not in tables.NOT_KEPT}
            if Blob._meta.db_table not in kept:
                raise BackupError("This database has no Cortex data to back up. Check CORTEX_HOME and DATABASE_URL.")
            tables.query(f"LOCK TABLE {tables.listed(list(kept))} IN ACCESS SHARE MODE")  # Only a migration waits.
        yield kept


def _add_blobs(writer: archive.Writer) -> Iterator[str]:
    """Yields the names of those that are lost."""
    for blob in Blob.objects.only("workspace_id", "sha256", "size").iterator():
        if file := blobs.open_if_intact(blob):
            with file:
                writer.add(FILES + blob.name, blocks_of(file), compress=False)
        elif blob.versions.exists() or blob.projections.exists():  # Or else its deletion was under way.
            storage.require_marked(blob.workspace_id)
            yield blob.name


def _add_waiting_imports(writer: archive.Writer) -> None:
    """A job that has ended since the snapshot has deleted its zip. Once restored, it asks for the upload again."""
    for job in ImportJob.objects.unfinished().only("id"):
        with suppress(FileNotFoundError), default_storage.open(job.upload_name) as file:
            writer.add(FILES + job.upload_name, blocks_of(file), compress=False)
