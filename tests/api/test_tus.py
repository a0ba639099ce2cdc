import base64
import hashlib
from datetime import timedelta

import pytest
from django.utils import timezone

from cortex.assets.limits import MAX_CHUNK_BYTES
from cortex.assets.models import Asset, Upload
from tests.api.client import Api

TUS = {"Tus-Resumable": "1.0.0"}
BYTES = "application/offset+octet-stream"


def b64(data):
    return base64.b64encode(data).decode()


def start(caller, size, headers=(), **metadata):
    pairs = ",".join(f"{key} {b64(value.encode())}" for key, value in metadata.items())
    return caller.post(
        "/assets/uploads", headers={**TUS, "Upload-Length": str(size), "Upload-Metadata": pairs, **dict(headers)}
    )


def address(answer):
    return answer.headers["Location"].removeprefix("/api/v2")


def send(caller, path, offset, data, headers=(), content_type=BYTES, method="PATCH"):
    headers = {**TUS, "Upload-Offset": str(offset), **dict(headers)}
    return caller.send(method, path, data, headers=headers, content_type=content_type)


def offset_of(caller, path):
    return int(caller.send("HEAD", path, headers=TUS).headers["Upload-Offset"])


@pytest.fixture
def caller(team, api):
    return api(team.contributor)


def test_options_needs_no_key(db):
    answer = Api().send("OPTIONS", "/assets/uploads")
    assert (answer.status, answer.headers["Tus-Version"]) == (204, "1.0.0")
    assert answer.headers["Tus-Extension"] == "creation,checksum,expiration,termination"


def test_a_file_appears_with_its_last_byte(caller):
    data = b"ab\n" * MAX_CHUNK_BYTES
    path = address(start(caller, len(data), filename="Größe 測定.txt", metadata='{"run": 1}'))
    first = send(caller, path, 0, data[:-1])
    assert (first.status, first.headers["Upload-Offset"]) == (204, str(len(data) - 1))
    assert "Upload-Expires" in first.headers
    assert (caller.get("/assets").ids, caller.get(path).data["asset_id"]) == ([], None)
    last = send(caller, path, len(data) - 1, data[-1:], {"X-HTTP-Method-Override": "PATCH"}, method="POST")
    id = last.headers["Cortex-Asset-Id"]
    assert caller.get(path).data["asset_id"] == caller.send("HEAD", path, headers=TUS).headers["Cortex-Asset-Id"] == id
    assert caller.get(f"/assets/{id}").data.items() >= {"file_name": "Größe 測定.txt", "metadata": {"run": 1}}.items()
    assert caller.get(f"/assets/{id}/raw").content == data


def test_an_empty_file_is_finished_when_it_starts(caller):
    assert caller.get(f"/assets/{start(caller, 0).headers['Cortex-Asset-Id']}/raw").content == b""


def test_a_refused_piece_gets_the_protocols_status_and_stores_nothing(team, api, caller):
    data = b"a" * (MAX_CHUNK_BYTES + 5)
    path = address(start(caller, len(data)))
    for status, answer in [
        (412, send(caller, path, 0, data, {"Tus-Resumable": "0.2.2"})),
        (415, send(caller, path, 0, data, content_type="text/plain")),
        (409, send(caller, path, 1, b"a")),
        (400, send(caller, path, -1, b"a")),
        (413, send(caller, path, 0, data + b"a")),
        (400, send(caller, path, 0, data, {"Upload-Checksum": "crc32 AAAA"})),
        (460, send(caller, path, 0, data, {"Upload-Checksum": f"sha1 {b64(bytes(20))}"})),
        (404, send(api(team.admin), path, 0, data)),
    ]:
        assert (answer.refusal[0], answer.headers["Tus-Resumable"]) == (status, "1.0.0")
    assert offset_of(caller, path) == 0
    right = {"Upload-Checksum": f"sha256 {b64(hashlib.sha256(data).digest())}"}
    assert "Cortex-Asset-Id" in send(caller, path, 0, data, right).headers


def test_a_bad_start_is_refused(caller, settings):
    assert start(caller, settings.MAX_UPLOAD_BYTES + 1).status == start(caller, 10**25).status == 413
    assert start(caller, 1, {"Tus-Resumable": ""}).status == 412
    assert start(caller, "many").bad_fields == ["Upload-Length"]
    assert start(caller, 1, {"Upload-Metadata": "filename ???"}).bad_fields == ["Upload-Metadata"]
    assert start(caller, 1, sensitivty="sensitive").bad_fields == ["sensitivty"]
    assert not Upload.objects.exists()


@pytest.mark.parametrize("claim", [{"filetype": "image/png"}, {"sha256": "0" * 64}], ids=str)
def test_a_file_refused_at_its_end_never_looks_finished(caller, claim):
    path = address(start(caller, 4, **claim))
    assert send(caller, path, 0, b"text").refusal == (400, "VALIDATION_ERROR")
    assert caller.send("HEAD", path, headers=TUS).status == 404
    assert not Asset.objects.exists()


def test_an_aborted_or_expired_upload_is_gone(caller):
    aborted, expired = (address(start(caller, 4)) for _ in range(2))
    assert caller.delete(aborted, headers=TUS).status == 204
    Upload.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert send(caller, aborted, 0, b"a").status == send(caller, expired, 0, b"a").status == 404


def test_deleting_a_file_forgets_the_upload_that_brought_it(caller):
    started = start(caller, 0, filename="private.txt")
    caller.delete(f"/assets/{started.headers['Cortex-Asset-Id']}")
    assert caller.send("HEAD", address(started), headers=TUS).status == 404


def test_a_retried_start_gives_the_same_upload(caller):
    key = {"Idempotency-Key": "1"}
    assert address(start(caller, 4, key)) == address(start(caller, 4, key))
    assert start(caller, 5, key).refusal == (409, "IDEMPOTENCY_CONFLICT")


def test_pieces_have_a_rate_limit_of_their_own(caller, settings):
    settings.RATE_LIMITS = (2, 2, 2, 2, 2)
    path = address(start(caller, 100))
    assert [send(caller, path, offset, b"a").status for offset in range(41)] == [204] * 40 + [429]
    assert caller.get("/assets").status == 200
