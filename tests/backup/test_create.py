import resource
import stat

import pytest
from click.testing import CliRunner
from django.db import connection

from cortex.assets import blobs
from cortex.assets.actions.delete import delete_asset
from cortex.backup import tables
from cortex.backup.archive import verified
from cortex.backup.create import create_backup
from cortex.cli.main import main
from cortex.core.locks import hold_lock
from cortex.runtime.schema import MIGRATION_LOCK
from tests.assets.files import CSV, upload
from tests.assets.upkeep import path_of
from tests.concurrency import overlap, race

commits = pytest.mark.django_db(transaction=True)


def backup(*arguments, status):
    result = CliRunner().invoke(main, ["backup", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def tables_in(path):
    with verified(path) as archive:
        return {table.name: sorted(archive.open(table.member)) for table in archive.manifest.tables}


@commits
def test_writes_and_deletes_go_on_during_a_backup_and_none_of_them_shows_in_it(team, path, monkeypatch):
    asset = upload(team)
    team.artifact("accepted")
    file, name, dump = path_of(asset), asset.current_version.blob.name, tables.dump
    create_backup(path)
    before = tables_in(path)

    def write():
        team.artifact("superseded")
        upload(team, b"Uploaded meanwhile.", "late.txt")
        delete_asset(actor=team.admin, asset_id=asset.id)

    def dump_beside_a_writer(table, *arguments):
        if table == "artifacts_transition":  # Some of the tables that it writes have been dumped, and some have not.
            assert race(write) == [None]
        return dump(table, *arguments)

    monkeypatch.setattr(tables, "dump", dump_beside_a_writer)
    manifest = create_backup(path)
    assert tables_in(path) == before
    assert (manifest.files, manifest.lost_files) == ([name], [])
    with verified(path) as archive:
        assert archive.open(f"files/{name}").read() == CSV
    assert (file.exists(), blobs.discard_released(), file.exists()) == (True, 1, False)


@commits
def test_a_backup_waits_for_an_upgrade_that_is_under_way(team, path):
    def upgrade():
        hold_lock(MIGRATION_LOCK)
        with connection.cursor() as cursor:  # A snapshot from before a rewrite finds the table empty.
            cursor.execute("ALTER TABLE accounts_subcortex ALTER name TYPE varchar USING name || ''")
            cursor.execute(f"ALTER TABLE accounts_subcortex ALTER name TYPE varchar({length})")

    length = team.subcortex._meta.get_field("name").max_length
    assert overlap(upgrade, lambda: create_backup(path))[0] is None
    assert len(tables_in(path)["accounts_subcortex"]) == 1


@commits
def test_a_lost_file_fails_the_command_and_the_archive_has_the_rest(team, path):
    lost, kept = upload(team), upload(team, b"Still here.", "kept.txt")
    path_of(lost).write_bytes(CSV.upper())
    assert f"Lost: {lost.current_version.blob.name}" in backup(path, status=1)
    with verified(path) as archive:
        assert archive.manifest.lost_files == [lost.current_version.blob.name]
        assert archive.manifest.files == [kept.current_version.blob.name]
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


@commits
def test_a_backup_that_fails_leaves_the_earlier_archive_and_nothing_else(team, path, settings, tmp_path):
    upload(team)
    path.write_bytes(b"Yesterday's")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, limits[1]))  # As good as a full disk.
    try:
        output = backup(path, "--force", status=1)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert output == f"Error: Cannot write {path}: File too large.\n"

    settings.MEDIA_ROOT = tmp_path / "unmounted"
    assert "this isn't the storage" in backup(path, "--force", status=1)
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], b"Yesterday's")


def test_a_missing_folder_and_an_existing_file_are_refused(path):
    assert f"The folder {path} doesn't exist" in backup(path / "cortex.zip", status=1)
    path.write_bytes(b"Yesterday's")
    assert "add --force" in backup(path, status=1)
    assert path.read_bytes() == b"Yesterday's"
