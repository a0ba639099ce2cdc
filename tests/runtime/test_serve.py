import json
import os
import signal
import socket
import stat

import pytest

from cortex.runtime.postgres import EmbeddedPostgres
from tests.runtime.server import (
    PATIENCE_SECONDS,
    Background,
    Server,
    cortex,
    free_port,
    query,
    refusal,
    running_server,
    still_running,
    wait_for,
)

HOLD_MIGRATIONS = """
import signal
from cortex.runtime.schema import migrations_paused
with migrations_paused():
    print("paused", flush=True)
    signal.pause()
"""


def test_a_first_start_is_private_and_prints_the_setup_link(tmp_path):
    home = tmp_path / "home"
    with running_server(home) as server:
        assert server.is_ready()
        running, link = server.output.splitlines()
        assert server.url in running
        assert f" {server.url}/setup/" in link
        assert server.get("/readyz", headers={"Host": "elsewhere.example"}).status_code == 400
        listening = [c.laddr for p in server.descendants() for c in p.net_connections("tcp") if c.status == "LISTEN"]
        assert set(listening) == {("127.0.0.1", server.port)}
    assert stat.S_IMODE(home.stat().st_mode) == 0o700
    assert stat.S_IMODE((home / "secret_key").stat().st_mode) == 0o600


def test_a_warm_start_keeps_the_key_and_serves_the_static_files_already_collected(home):
    manifest = home / "run/static/staticfiles.json"
    before = (home / "secret_key").read_text(), manifest.stat().st_mtime_ns
    stylesheet = next(name for name in json.loads(manifest.read_text())["paths"].values() if name.endswith(".css"))
    with running_server(home) as server:
        response = server.get(f"/static/{stylesheet}")
    assert response.headers["Content-Encoding"] == "gzip"
    assert "immutable" in response.headers["Cache-Control"]
    assert ((home / "secret_key").read_text(), manifest.stat().st_mtime_ns) == before


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=["SIGTERM", "Ctrl-C"])
def test_stopping_leaves_no_process(home, number):
    with running_server(home) as server:
        processes = server.descendants()
        assert all(server.child(part) for part in ("bin/postgres", "runtime.web", "runtime.jobs"))
        os.killpg(server.process.pid, number)  # As a terminal does.
        assert server.process.wait() == 0
    assert still_running(processes) == []
    assert "Traceback" not in server.output


def test_stopping_finishes_the_request_in_hand_and_reaches_workers_that_are_still_starting(home):
    head = b"POST /api/v2/none HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2\r\nExpect: 100-continue\r\n\r\n"
    with Server(home, "--no-jobs", "--workers", 8) as server:
        wait_for(server.is_ready, "the first worker")
        with socket.create_connection(("127.0.0.1", server.port), PATIENCE_SECONDS) as client:
            client.sendall(head)
            assert b" 100 " in client.recv(1000)
            web = server.child("runtime.web")
            server.process.terminate()
            wait_for(lambda: len(still_running(web.children())) <= 1, "the idle workers to end")
            client.sendall(b"{}")
            assert b" 404 " in client.recv(1000)
        assert server.process.wait() == 0
    assert "refused" not in server.output


def test_stopping_during_a_first_start_leaves_no_process(tmp_path):
    home = tmp_path / "home"
    with Server(home) as server:
        wait_for((home / "run/postgres.new").exists, "the database to be in the making")
        assert server.stop() == 0
    assert not EmbeddedPostgres(home).is_alive()


@pytest.mark.parametrize("everything", [False, True], ids=["the supervisor", "every process"])
def test_it_starts_again_after_sigkill(home, everything):
    with running_server(home) as killed:
        processes = killed.descendants()
        query(home, "CREATE TABLE kept AS SELECT 42")
        killed.process.kill()
        for process in still_running(processes) if everything else []:
            process.kill()
    with running_server(home, port=killed.port) as server:
        assert server.is_ready()
        assert query(home, "SELECT * FROM kept") == [(42,)]
        query(home, "DROP TABLE kept")
    wait_for(lambda: not still_running(processes), "the first server's processes to end")


def test_a_part_that_dies_is_started_again(home):
    with running_server(home) as server:
        for part in ("bin/postgres", "runtime.web", "runtime.jobs"):
            old = server.child(part)
            orphans = old.children()
            old.kill()
            wait_for(lambda part=part, old=old: server.child(part) not in (None, old), f"a new {part}")
            wait_for(lambda orphans=orphans: not still_running(orphans), f"the children of {part} to end")
            wait_for(server.is_ready, "service to return")


def test_a_port_in_use_is_refused_before_anything_is_made(tmp_path):
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as listener:
        port = listener.getsockname()[1]
        result = cortex(tmp_path / "home", "serve", "--port", port)
    assert f"Port {port} is already in use" in refusal(result)
    assert not (tmp_path / "home").exists()


def test_migrating_by_hand_waits_for_whoever_else_is(home):
    waiting = "SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
    with Background(home, "manage", "shell", "-c", HOLD_MIGRATIONS) as holder:
        holder.wait_for_output("paused")
        with Background(home, "manage", "migrate") as by_hand:
            wait_for(lambda: query(home, waiting) or by_hand.process.poll() is not None, "it to wait")
            assert by_hand.output == ""
            query(home, "SELECT pg_terminate_backend(pid) FROM pg_locks WHERE locktype = 'advisory' AND granted")
            by_hand.wait_for_output("No migrations to apply")


def test_commands_work_beside_a_server_and_a_second_server_is_refused(home):
    with running_server(home) as server:
        postgres = server.child("bin/postgres")
        assert "[X] 0001_initial" in cortex(home, "manage", "showmigrations", "sessions").stdout
        assert server.url in refusal(cortex(home, "serve", "--port", free_port()))
        assert still_running([postgres])
        assert server.is_ready()


def test_an_external_database_is_used_in_place_of_the_embedded_one(home, tmp_path):
    external = EmbeddedPostgres(home)
    with external.in_use():
        query(home, "CREATE TABLE marker ()")
        url = f"postgres://cortex@/cortex?host={external.sockets}"
        tables = "from django.db import connection; print(connection.introspection.table_names())"
        result = cortex(tmp_path / "other", "manage", "shell", "-c", tables, DATABASE_URL=url)
        query(home, "DROP TABLE marker")
    assert "'marker'" in result.stdout
    assert not (tmp_path / "other/postgres").exists()


def test_a_database_that_does_not_answer_gets_one_line_without_its_password(tmp_path):
    url = f"postgres://cortex:hunter2@127.0.0.1:{free_port()}/cortex"
    line = refusal(cortex(tmp_path / "home", "serve", "--port", free_port(), DATABASE_URL=url))
    assert "Connection refused" in line
    assert "hunter2" not in line
