import os
import stat
from contextlib import ExitStack

import pytest

from cortex.runtime import home as data_folder
from cortex.runtime import postgres_programs
from cortex.runtime.errors import StartupError
from cortex.runtime.postgres import EmbeddedPostgres
from tests.runtime.server import query

as_root = pytest.mark.skipif(os.geteuid() != 0, reason="needs root")


def throwaway(home):
    data_folder.prepare(home)
    return EmbeddedPostgres(home, durable=False)


def test_the_database_stops_only_when_its_last_user_leaves(home):
    with ExitStack() as second:
        with EmbeddedPostgres(home).in_use():
            second.enter_context(EmbeddedPostgres(home).in_use())
        assert query(home, "SELECT 1") == [(1,)]
    assert not EmbeddedPostgres(home).is_alive()


def test_a_process_id_left_by_a_crash_does_not_block_the_start(home):
    (home / "postgres/postmaster.pid").write_text("1\n")
    with EmbeddedPostgres(home).in_use():
        assert query(home, "SELECT 1") == [(1,)]


@pytest.mark.parametrize("name", ["long-" * 30, 'Zoë\'s "$data", 数据'], ids=["long", "punctuated"])
def test_any_folder_name_works(tmp_path, name):
    postgres = throwaway(tmp_path / name)
    with postgres.in_use():
        assert query(postgres.home, "SELECT upper('é')") == [("É",)]
        assert stat.S_IMODE(postgres.sockets.parent.stat().st_mode) == 0o700
    assert not postgres.sockets.exists()


@as_root
def test_root_needs_no_user_namespaces_and_opens_no_folder_to_others(tmp_path, monkeypatch):
    tmp_path.chmod(0o700)
    postgres = throwaway(tmp_path / "home")
    with monkeypatch.context() as patch:
        patch.setattr(postgres_programs, "_user_namespace", lambda _user: [])
        with postgres.in_use():
            query(postgres.home, "CREATE TABLE kept AS SELECT 42")
            assert (postgres.data / "postmaster.pid").stat().st_uid != 0
    assert {stat.S_IMODE(path.stat().st_mode) for path in (tmp_path, postgres.home)} == {0o700}
    with postgres.in_use():
        assert query(postgres.home, "SELECT * FROM kept") == [(42,)]


def test_data_of_another_major_version_is_refused_untouched(tmp_path):
    postgres = throwaway(tmp_path)
    postgres.data.mkdir()
    (postgres.data / "PG_VERSION").write_text("16\n")
    with pytest.raises(StartupError, match="written by PostgreSQL 16"), postgres.in_use():
        pass
    assert [path.name for path in postgres.data.iterdir()] == ["PG_VERSION"]


def test_a_failed_start_gives_the_reason(tmp_path):
    postgres = throwaway(tmp_path)
    postgres.data.mkdir(mode=0o700)
    (postgres.data / "PG_VERSION").write_text("18\n")
    with pytest.raises(StartupError, match=r"did not start: .*postgresql\.conf"), postgres.in_use():
        pass


def test_an_existing_folder_keeps_its_permissions(tmp_path):
    tmp_path.chmod(0o755)
    data_folder.prepare(tmp_path)
    assert stat.S_IMODE(tmp_path.stat().st_mode) == 0o755


def test_another_users_data_folder_is_refused(tmp_path, monkeypatch):
    data_folder.prepare(tmp_path)
    monkeypatch.setattr(os, "geteuid", lambda: 54321)
    with pytest.raises(StartupError, match=r"belongs to .* chown -R 54321"):
        data_folder.prepare(tmp_path)
