"""The client against a real server, through a proxy that fails."""

import hashlib
import os
import random
import socket

import pytest

from cortex.client import Client, CortexError, DigestMismatch, NotConfigured, Unreachable, retries
from tests.client.conftest import BODY
from tests.client.proxy import flaky_proxy

PIECE = 20_000


@pytest.fixture(scope="module")
def space(new_space):
    return new_space()


@pytest.fixture
def proxy(server):
    with flaky_proxy(server.port) as proxy:
        yield proxy


@pytest.fixture
def cortex(space, proxy):
    return space.client("agent", proxy.url)


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    waits = []
    monkeypatch.setattr(retries, "sleep", waits.append)
    return waits


@pytest.fixture
def content(request):
    return random.Random(request.node.name).randbytes(5 * PIECE)


def sent(proxy, method, header):
    return [request.headers[header] for request in proxy.seen if request.method == method]


def stored(space, content):
    return list(space.admin.pages("/assets", sha256=hashlib.sha256(content).hexdigest()))


def test_a_write_whose_answer_is_lost_happens_once(space, proxy, cortex):
    proxy.faults["POST"] = ["lose answer", (502, {}), "cut answer"]
    made = [cortex.create_artifact(title="Written twice", body_md=BODY, tags=["twice"])["id"] for _ in range(2)]
    assert [row["id"] for row in space.member.artifacts(tag="twice", sort="number")] == made
    keys = sent(proxy, "POST", "Idempotency-Key")
    assert [key == keys[0] for key in keys] == [True, True, True, True, False]


def test_retry_after_is_obeyed_in_seconds_or_as_a_date_by_the_servers_clock(proxy, cortex, waits):
    dated = {"Date": "Wed, 15 Jan 2025 12:30:00 GMT", "Retry-After": "Wed, 15 Jan 2025 12:30:09 GMT"}
    past = {"Retry-After": "Wed Jan 15 12:30:09 2025"}
    proxy.faults["GET"] = [(429, {"Retry-After": "7"}), (503, dated), (503, past), (500, {"Retry-After": "soon"})]
    assert cortex.request("GET", "/me")["kind"] == "agent"
    assert waits[:3] == [7, 9, 0]
    assert 2 <= waits[3] <= 4


@pytest.mark.parametrize(
    ("answer", "attempts"), [((503, {}), 5), ((429, {"Retry-After": "61"}), 1), ((403, {}), 1), ((200, {}), 1)]
)
def test_retries_are_bounded_and_only_for_what_may_pass(proxy, cortex, answer, attempts):
    proxy.faults["GET"] = [answer] * 9
    with pytest.raises(CortexError, match="not as Cortex's API does") as refused:
        cortex.request("GET", "/me")
    assert (refused.value.status, refused.value.code, len(proxy.seen)) == (answer[0], "UNEXPECTED_RESPONSE", attempts)


def test_a_server_that_is_down_is_unreachable(waits):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}"
        with Client(url, "key", retries=2) as cortex, pytest.raises(Unreachable, match=url):
            cortex.request("GET", "/me")
    assert len(waits) == 2


def test_the_key_goes_to_no_other_origin(server, proxy, cortex):
    with flaky_proxy(server.port) as other:
        proxy.faults["GET"] = [(307, {"Location": f"{other.url}/api/v2/me"})]
        with pytest.raises(CortexError, match="never follows a redirect"):
            cortex.request("GET", "/me")
        for path in (f"{other.url}/api/v2/me", other.url.removeprefix("http:")):
            with pytest.raises(ValueError, match="sent nowhere else"):
                cortex.request("GET", path)
        assert other.seen == []
    for path in ("me", "/api/v2/me", f"{proxy.url}/api/v2/me"):
        assert cortex.request("GET", path)["kind"] == "agent"


@pytest.mark.parametrize(
    ("url", "token", "cause"),
    [
        (None, "secret", "CORTEX_URL is not set"),
        ("http://127.0.0.1", None, "CORTEX_TOKEN is not set"),
        ("127.0.0.1:8000", "secret", "plain address"),
        ("http://127.0.0.1:port", "secret", "plain address"),
        ("http://ana:secret@127.0.0.1", "key", "plain address"),
        ("http://127.0.0.1", "secret\nkey", "characters that no key has"),
    ],
)
def test_a_bad_setting_is_named_without_showing_a_secret(url, token, cause):
    with pytest.raises(NotConfigured, match=cause) as refused:
        Client(url, token)
    assert "secret" not in str(refused.value)


def test_an_upload_resumes_where_the_connection_dropped(space, proxy, cortex, content):
    proxy.faults["POST"] = ["lose answer"]
    proxy.faults["PATCH"] = [None, "cut request", "lose answer", "garble request", (503, {}), None, None, "lose answer"]
    asset = cortex.upload(content, file_name="dump.bin", piece_bytes=PIECE)
    assert [int(offset) // PIECE for offset in sent(proxy, "PATCH", "Upload-Offset")] == [0, 1, 1, 2, 2, 2, 3, 4]
    assert [row["id"] for row in stored(space, content)] == [asset["id"]]
    assert space.reader.read(asset["id"]) == content


def test_an_upload_may_fail_often_as_long_as_it_gets_further(space, proxy, content):
    proxy.faults["PATCH"] = ["cut request", None] * 5
    assert space.client("agent", proxy.url, retries=1).upload(content, file_name="dump.bin", piece_bytes=PIECE)
    assert len(stored(space, content)) == 1


@pytest.mark.parametrize(("fault", "status"), [("garble request", 460), ("cut request", None)])
def test_an_upload_that_never_gets_further_stores_nothing(space, proxy, cortex, content, fault, status):
    proxy.faults["PATCH"] = [None, *[fault] * 9]
    with pytest.raises(CortexError) as refused:
        cortex.upload(content, file_name="dump.bin", piece_bytes=PIECE)
    assert (refused.value.status, len(sent(proxy, "PATCH", "Upload-Offset"))) == (status, 6)
    assert stored(space, content) == []
    assert (proxy.seen[-1].method == "DELETE") == bool(status)


def test_a_form_that_changes_on_the_way_is_refused(space, proxy, cortex, content):
    proxy.faults["POST"] = ["garble request"]
    with pytest.raises(CortexError, match="sha256"):
        cortex.upload(content, file_name="garbled.bin")
    assert list(space.admin.pages("/assets", query="garbled")) == []


@pytest.mark.parametrize(("size", "cause"), [(5 * PIECE, "sha256"), (2 * PIECE, "became shorter")])
def test_a_file_that_changes_while_it_is_sent_is_refused(space, proxy, cortex, content, tmp_path, size, cause):
    path = tmp_path / "changing.bin"
    path.write_bytes(content)
    proxy.faults["PATCH"] = [lambda: path.write_bytes(bytes(size))]
    with pytest.raises(CortexError, match=cause):
        cortex.upload(path, piece_bytes=PIECE)
    assert list(space.admin.pages("/assets", query="changing")) == []


@pytest.mark.parametrize("piece_bytes", [4, 1000])
def test_a_file_is_described_alike_whichever_way_it_travels(cortex, tmp_path, piece_bytes):
    path = tmp_path / 'Café "100%" 日本.txt'
    path.write_text(f"a,b\n1,{piece_bytes}\n")
    asset = cortex.upload(path, piece_bytes=piece_bytes, media_type="text/csv", metadata={"run": "é"})
    assert (asset["file_name"], asset["media_type"], asset["metadata"]) == (path.name, "text/csv", {"run": "é"})


def test_an_empty_file_with_a_name_that_is_not_utf8_goes_up_and_down(cortex, tmp_path):
    path = tmp_path / os.fsdecode(b"caf\xe9.log")
    path.touch()
    asset = cortex.upload(path)
    assert (asset["file_name"], cortex.read(asset["id"])) == ("caf\ufffd.log", b"")


@pytest.mark.parametrize("then", ["cut answer", "ignore range", (503, {})])
def test_a_download_goes_on_where_it_stopped(proxy, cortex, content, tmp_path, then):
    asset = cortex.upload(content, file_name="dump.bin")
    proxy.faults["GET raw"] = ["cut answer", then]
    assert cortex.download(asset["id"], tmp_path / "copy").read_bytes() == content
    assert next(filter(None, sent(proxy, "GET", "Range"))) == f"bytes={len(content) // 2}-"


@pytest.mark.parametrize(
    ("faults", "error"), [(["garble answer"], DigestMismatch), (["cut answer", *["lose answer"] * 9], Unreachable)]
)
def test_a_failed_download_leaves_the_target_as_it_was(proxy, cortex, content, tmp_path, faults, error):
    asset = cortex.upload(content, file_name="dump.bin")
    (tmp_path / "copy").write_text("Before")
    proxy.faults["GET raw"] = list(faults)
    with pytest.raises(error):
        cortex.download(asset["id"], tmp_path / "copy")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"copy": "Before"}


def test_a_download_keeps_to_one_version(space, proxy, cortex, content):
    first = cortex.upload(content, file_name="dump.bin", external_id="nightly")
    proxy.faults["GET raw"] = ["cut answer", lambda: space.agent.upload(b"New", file_name="a", external_id="nightly")]
    assert cortex.read(first["id"]) == content
    assert cortex.read(first["id"]) == b"New"
    assert cortex.read(first["id"], version_id=first["version_id"]) == content
