"""A gateway that runs alone, and so keeps the embedded database itself."""

import random
import signal
import time
from types import SimpleNamespace

import psutil
import pytest
from websockets.exceptions import ConnectionClosed

from cortex.runtime import locks
from cortex.runtime.postgres import EmbeddedPostgres
from tests.client.backstage import running_backstage
from tests.gateway.client import Client, Gateway, sha256
from tests.gateway.people import make_people
from tests.runtime.server import cortex, refusal, wait_for

MIB = 1024 * 1024


@pytest.fixture(scope="module")
def site(new_home):
    with Gateway(new_home()) as gateway:
        with running_backstage(gateway.home) as backstage:
            site = SimpleNamespace(home=gateway.home, gateway=gateway, **backstage(make_people))
        yield site
        site.gateway.stop()


def peak_megabytes(gateway):
    with open(f"/proc/{gateway.process.pid}/status") as status:  # noqa: PTH123
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1000


@pytest.mark.skipif(not psutil.LINUX, reason="reads /proc")
def test_neither_a_large_file_nor_a_slow_reader_fills_memory(site, connect):
    client, data = connect(), b"\0" + random.Random(1).randbytes(50 * MIB - 1)
    client.download(client.upload(b"warm")["artifact_id"])
    before, started = peak_megabytes(site.gateway), time.monotonic()
    id = client.upload(data, "large.bin", step=MIB)["artifact_id"]
    uploaded = time.monotonic()
    assert sha256(client.download(id, step=MIB)) == sha256(data)
    print(f"Up {uploaded - started:.1f} s, down {time.monotonic() - uploaded:.1f} s")
    print(f"Peak memory rose from {before:.0f} MB by {peak_megabytes(site.gateway) - before:.0f} MB")
    assert peak_megabytes(site.gateway) - before < 70  # Each thread that has taken a chunk keeps about 7 MB.

    slow, before = connect(max_queue=1), peak_megabytes(site.gateway)
    download_id = slow.call("download/start", artifact_id=id)["download_id"]
    for _ in range(200):
        slow.request("download/chunk", download_id=download_id, offset=0, len=MIB)
    for _ in range(100):  # As long as the gateway would need to pile up half of them.
        client.call("capabilities")
    print(f"The slow reader added {peak_megabytes(site.gateway) - before:.0f} MB")
    assert peak_megabytes(site.gateway) - before < 45
    slow.socket.close_socket()


def test_a_port_in_use_is_one_clear_line(site):
    line = refusal(cortex(site.home, "gateway", "--port", site.gateway.port))
    assert f"Port {site.gateway.port} is already in use" in line


def test_calls_are_refused_while_the_database_is_down_and_service_returns(site, connect):
    client = connect()
    with locks.hold(site.home / "run" / "control.lock"):  # Keeps the gateway from starting it again.
        site.gateway.child("bin/postgres").send_signal(signal.SIGINT)
        wait_for(lambda: not EmbeddedPostgres(site.home).is_alive(), "the database to stop")
        assert client.refused("list") == "SERVER_UNAVAILABLE"
        assert [site.gateway.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 503]
    wait_for(lambda: site.gateway.get("/readyz").is_success, "the database")
    client.heard("artifact/created", client.upload(b"back again")["artifact_id"])


def test_sigterm_is_clean_and_an_upload_resumes_after_the_restart(site, connect):
    client, data = connect(), b"before and after"
    id = client.start(data)["upload_id"]
    client.send_chunk(id, 0, data[:6])
    assert site.gateway.stop() == 0
    with pytest.raises(ConnectionClosed, match="1001"):
        client.until(lambda _: False)
    assert "Traceback" not in site.gateway.output
    assert not EmbeddedPostgres(site.home).is_alive()

    with Gateway(site.home) as site.gateway, Client(site.gateway, site.keys["member"], site.workspace) as client:
        offset = client.send_chunk(id, 0, b"")["data"]["next_offset"]
        client.send_chunk(id, offset, data[offset:])
        assert client.call("upload/finish", upload_id=id)["artifact"]["sha256"] == sha256(data)
