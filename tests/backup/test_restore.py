"""Each of these restores inside the test's transaction, so the tests' database is put back as it was."""

import re

import pytest
from allauth.account.models import EmailAddress
from django.db import DatabaseError, connection, transaction

from artifacts.invariants import violations
from artifacts.models import Artifact
from cortex.accounts.models import Principal
from cortex.assets.models import RemovedWorkspace
from cortex.backup.archive import verified
from cortex.backup.create import create_backup
from cortex.backup.manifest import BackupError
from cortex.backup.restore import require_no_other_connections, restore_backup
from cortex.backup.tables import query
from cortex.runtime import checkup
from tests.assets.files import upload
from tests.backup import sample
from tests.backup.archives import SAMPLE, changed
from tests.team import Team

CATALOGUE = [
    """SELECT relname, relpersistence, relkind, reloptions::text
       FROM pg_class WHERE relnamespace = 'public'::regnamespace""",
    """SELECT table_name, column_name, data_type, character_maximum_length, is_nullable, column_default, collation_name
       FROM information_schema.columns WHERE table_schema = 'public'""",
    "SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'",
    "SELECT pg_get_triggerdef(oid), tgenabled FROM pg_trigger WHERE NOT tgisinternal",
    """SELECT conrelid::regclass::text, conname, contype, condeferred, convalidated, conkey::text,
           CASE contype WHEN 'f' THEN pg_get_constraintdef(oid) END
       FROM pg_constraint WHERE connamespace = 'public'::regnamespace""",
    "SELECT app, name FROM django_migrations",
]


def restore(path, **options):
    with verified(path) as archive:
        return restore_backup(archive, **options)


def rows():
    names = set(connection.introspection.table_names()) - {"django_migrations", "cortex_cache", "accounts_ratewindow"}
    return {name: sorted(query(f"SELECT to_jsonb(each)::text FROM {name} each")) for name in names}


def catalogue():
    """PostgreSQL moves the casts in a list's text when it reads that text back, as it does for pg_dump."""
    return {re.sub(r"::text(\[\])?|[()]", "", repr(row)) for sql in CATALOGUE for row in query(sql)}


def files(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def sequences_behind():
    for table in connection.introspection.table_names():
        for sequence in connection.introspection.get_sequences(connection.cursor(), table):
            [(is_behind,)] = query(f"SELECT nextval(%s) <= max({sequence['column']}) FROM {table}", sequence["name"])
            if is_behind:
                yield table


@pytest.mark.django_db(transaction=True)
def test_an_older_archive_comes_back_whole_over_other_data_and_is_migrated(path, settings, tmp_path):
    """One test for all of it, since a restore replays every migration."""
    sample.fill()
    EmailAddress.objects.create(user=Principal.objects.get(handle=sample.ADMIN), email="Admin@Example.com")
    create_backup(path)
    with changed(path, path) as (manifest, _):
        # A library's migrations, which stay as they are. The first of them puts addresses in lower case.
        manifest["migrations"] = [
            (app, name) for app, name in manifest["migrations"] if app != "account" or name < "0006"
        ]
    EmailAddress.objects.update(email="admin@example.com")
    expected_rows, expected_files = rows(), files(settings.MEDIA_ROOT)
    expected_catalogue = catalogue()
    later = Team().workspace
    settings.MEDIA_ROOT = tmp_path / "another machine"

    with transaction.atomic():
        assert restore(path, force=True) == []
        assert [removed.id for removed in RemovedWorkspace.objects.all()] == [later.id]  # So its files will go.
        RemovedWorkspace.objects.all().delete()
        assert rows() == expected_rows
        assert files(settings.MEDIA_ROOT) == expected_files
        assert catalogue() == expected_catalogue
        assert list(sequences_behind()) == []
        assert Team("afterwards").artifact("superseded")
        assert list(violations()) == []
        with pytest.raises(DatabaseError, match="pgtrigger"), transaction.atomic():
            query("UPDATE artifacts_version SET title = 'Rewritten'")
        transaction.set_rollback(True)


def test_data_is_not_replaced_unless_told(team, settings):
    with pytest.raises(BackupError, match=r"already has data.*--force"):
        restore(SAMPLE)
    assert not settings.MEDIA_ROOT.exists()


def test_a_restore_that_fails_after_dropping_the_tables_leaves_the_old_data(team, path, settings):
    artifact = team.artifact("accepted")
    upload(team)
    connection.check_constraints()
    before = rows(), files(settings.MEDIA_ROOT)
    with changed(SAMPLE, path) as (manifest, _):
        manifest["migrations"] = [("sessions", "0001_initial")]
        next(table for table in manifest["tables"] if table["name"] == "django_session")["rows"] = 7
    with pytest.raises(BackupError, match="should have 7 rows of django_session"):
        restore(path, force=True)
    assert (rows(), files(settings.MEDIA_ROOT)) == before
    assert Artifact.objects.get() == artifact


def test_an_installation_that_has_only_been_started_needs_no_force(db, path):
    with changed(SAMPLE, path) as (manifest, _):  # It fails just past the refusal, which spares a whole restore.
        manifest["migrations"] = [("sessions", "0001_initial")]
        manifest["tables"] = []
    with pytest.raises(BackupError, match="lacks the table django_session"):
        restore(path)


def test_a_database_in_another_encoding_is_refused_and_the_doctor_names_it(db, monkeypatch):
    other = connection.copy()
    name = other.settings_dict["NAME"] = f"{connection.settings_dict['NAME']}_latin"
    with connection._nodb_cursor() as cursor:
        cursor.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C'")
        try:
            monkeypatch.setattr("cortex.runtime.schema.connection", other)
            with pytest.raises(BackupError, match="encoding is LATIN1") as refusal:
                restore(SAMPLE)
            assert next(checkup.examine()).problems == [str(refusal.value)]
        finally:
            other.close()
            cursor.execute(f"DROP DATABASE {name}")


def test_someones_view_stops_a_restore_and_is_not_lost(db):
    query("CREATE VIEW report AS SELECT title FROM artifacts_artifact")
    with pytest.raises(DatabaseError, match="view report depends on"):
        restore(SAMPLE, force=True)
    assert query("SELECT * FROM report") == []


def test_an_archive_with_an_unknown_migration_is_refused(db, path):
    with changed(SAMPLE, path) as (manifest, _):
        manifest["migrations"].append(("artifacts", "9999_later"))
    with pytest.raises(BackupError, match=r"newer Cortex, with the migration artifacts\.9999_later"):
        restore(path)


def test_a_database_that_another_host_uses_is_refused(db):
    other = connection.copy()
    other.ensure_connection()
    try:
        with pytest.raises(BackupError, match="in use"):
            require_no_other_connections()
    finally:
        other.close()
