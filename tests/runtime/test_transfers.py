"""Large and broken transfers, against a real server."""

import hashlib
import os
import random
import socket
import struct
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from pathlib import Path

import httpx
import psutil
import pytest
from tusclient.client import TusClient

from cortex.assets.disk import remove_if_abandoned
from tests.runtime.server import PATIENCE_SECONDS, cortex, query, running_server, still_running, wait_for

MIB = 1024 * 1024
FAR_FUTURE = datetime(3000, 1, 1, tzinfo=UTC)
TUS = {"Tus-Resumable": "1.0.0"}
PIECE = {**TUS, "Content-Type": "application/offset+octet-stream", "Upload-Offset": "0"}


class Site:
    def __init__(self, home, stack):
        self.home, self.stack = home, stack
        self.server = stack.enter_context(running_server(home, "--no-jobs"))
        cortex(home, "workspace", "add", "acme")
        cortex(home, "user", "add", "ana", "--tier", 1)
        self.key = {"Authorization": f"Bearer {cortex(home, 'token', 'add', 'ana').stdout.strip()}"}
        self.url = f"{self.server.url}/api/v2"
        client = httpx.Client(base_url=self.server.url, headers=self.key, trust_env=False, timeout=PATIENCE_SECONDS)
        self.http = stack.enter_context(client)

    def kill_and_restart(self):
        web = self.server.child("runtime.web")
        processes = [*web.children(), web, psutil.Process(self.server.process.pid)]
        for process in reversed(processes):
            os.kill(process.pid, 9) if still_running([process]) else None
        wait_for(lambda: not still_running(processes), "the server to die")
        self.server = self.stack.enter_context(running_server(self.home, "--no-jobs", port=self.server.port))

    def start(self, size):
        return self.http.post("/api/v2/assets/uploads", headers={**TUS, "Upload-Length": str(size)}).headers["Location"]

    def offset(self, path):
        return int(self.http.head(path, headers=TUS).headers["Upload-Offset"])

    def post_file(self, file, name="data.bin", media_type="application/octet-stream"):
        return self.http.post("/api/v2/assets", files={"file": (name, file, media_type)})

    @contextmanager
    def connection(self, line, headers, body=b""):
        lines = [f"{line} HTTP/1.1", "Host: localhost", *(f"{k}: {v}" for k, v in (self.key | headers).items())]
        with socket.create_connection(("127.0.0.1", self.server.port), PATIENCE_SECONDS) as connection:
            connection.sendall("\r\n".join([*lines, "", ""]).encode() + body)
            yield connection


@pytest.fixture(scope="module")
def site(new_home):
    with ExitStack() as stack:
        yield Site(new_home(), stack)


def kibibytes(process, name):
    return int(Path(f"/proc/{process.pid}/status").read_text().partition(f"{name}:")[2].split()[0])


@pytest.mark.skipif(not Path("/proc/self/clear_refs").exists(), reason="needs Linux's record of peak memory")
def test_fifty_mebibytes_in_and_out_raise_the_servers_memory_by_under_thirty_megabytes(site):
    site.post_file(b"The first request pays for imports.")
    (worker,) = [child for child in site.server.child("runtime.web").children() if child.num_threads() > 1]
    Path(f"/proc/{worker.pid}/clear_refs").write_text("5")
    before = kibibytes(worker, "VmRSS")

    data = random.Random(1).randbytes(50 * MIB)
    by_form = site.post_file(data).json()["data"]["id"]
    by_tus = site.http.patch(site.start(len(data)), content=data[::-1], headers=PIECE).headers["Cortex-Asset-Id"]
    assert site.http.get(f"/api/v2/assets/{by_form}/raw").content == data
    with site.http.stream("GET", f"/api/v2/assets/{by_tus}/raw") as slow:
        # A reader that lags must hold the server back, not make it buffer.
        wait_for(lambda: worker.cpu_percent(0.2) == 0, "the server to wait for its reader")
        assert slow.read() == data[::-1]
    growth = (kibibytes(worker, "VmHWM") - before) * 1024
    print(f"Peak memory rose by {growth / 1e6:.1f} MB")
    assert growth < 30_000_000


def test_an_oversized_upload_is_refused_before_its_body_is_sent(site):
    for content_type in ("multipart/form-data; boundary=b", "application/json"):
        with site.connection("POST /api/v2/assets", {"Content-Type": content_type, "Content-Length": 10**9}) as client:
            assert b" 413 " in client.recv(1000)
    # A client that sends it all regardless still gets to read why.
    assert "at most 52,428,800 bytes" in site.post_file(bytes(52 * MIB)).json()["error"]["message"]


def test_an_image_past_the_pixel_limit_is_refused_by_its_header(site):
    header = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + struct.pack(">II", 10_000, 10_000)
    assert "10,000 × 10,000 pixels" in site.post_file(header, "a.png", "image/png").json()["error"]["message"]


def test_a_form_may_come_in_chunks(site):
    form = httpx.Request("POST", site.url, files={"file": ("a.txt", b"chunked")})
    headers = {"Content-Type": form.headers["Content-Type"]}
    assert site.http.post("/api/v2/assets", content=iter([form.read()]), headers=headers).status_code == 201


@pytest.mark.parametrize(("checksum", "kept"), [({}, MIB + MIB // 2), ({"Upload-Checksum": "md5 AAAA"}, 0)])
def test_a_piece_that_breaks_off_is_kept_unless_it_had_a_checksum(site, checksum, kept):
    path = site.start(2 * MIB)
    with site.connection(f"PATCH {path}", {**PIECE, **checksum, "Content-Length": 2 * MIB}, bytes(MIB + MIB // 2)):
        pass
    wait_for(lambda: site.offset(path) == kept, "what arrived to be stored")
    rest = site.http.patch(path, content=bytes(2 * MIB - kept), headers=PIECE | {"Upload-Offset": str(kept)})
    assert site.http.get(f"/api/v2/assets/{rest.headers['Cortex-Asset-Id']}/raw").content == bytes(2 * MIB)


def test_a_kill_shows_nothing_half_uploaded_and_tuspy_resumes_after_it(site, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    data = random.Random(2).randbytes(3 * MIB)
    (file := tmp_path / "data.bin").write_bytes(data)
    client = TusClient(f"{site.url}/assets/uploads", headers=site.key)
    options = {"chunk_size": MIB // 2, "upload_checksum": True}
    metadata = {"filename": "Größe 測定.bin", "sha256": hashlib.sha256(data).hexdigest()}
    before = query(site.home, "SELECT count(*) FROM assets_asset")

    with file.open("rb") as stream:
        first = client.uploader(file_stream=stream, metadata=metadata, **options)
        first.upload(stop_at=MIB)
        form = b'--b\r\nContent-Disposition: form-data; name="file"; filename="half.bin"\r\n\r\n' + data
        headers = {"Content-Type": "multipart/form-data; boundary=b", "Content-Length": 6 * MIB}
        with site.connection("POST /api/v2/assets", headers, form):
            wait_for(lambda: any(path.stat().st_size for path in (site.home / "tmp").iterdir()), "half a form")
            assert not any(remove_if_abandoned(path, FAR_FUTURE) for path in (site.home / "tmp").iterdir())
            site.kill_and_restart()
        assert query(site.home, "SELECT count(*) FROM assets_asset") == before

        second = client.uploader(file_stream=stream, url=first.url, **options)
        assert second.offset == MIB
        second.upload()
    asset = site.http.get(f"/api/v2/assets/{site.http.get(first.url).json()['data']['asset_id']}").json()["data"]
    assert (asset["file_name"], site.http.get(asset["raw_url"]).content) == ("Größe 測定.bin", data)
