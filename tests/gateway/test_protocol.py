"""One gateway beside one server. Each test uses files of its own."""

import json
import random
import struct
from base64 import b64decode

import pytest
from jsonschema import Draft202012Validator
from websockets.exceptions import ConnectionClosed, InvalidStatus

from tests.assets.samples import image
from tests.client.errands import project
from tests.gateway.client import Client, frame, sha256
from tests.runtime.server import query, wait_for

MIB = 1024 * 1024


def noise(size):
    return b"\0" + random.Random(size).randbytes(size - 1)


def closing_of(client):
    with pytest.raises(ConnectionClosed) as closed:
        client.until(lambda _: False)
    return closed.value.rcvd.code, closed.value.rcvd.reason


def handshake_refusal(site, key):
    with pytest.raises(InvalidStatus) as refused:
        Client(site.gateway, key, site.workspace)
    return refused.value.response.status_code, json.loads(refused.value.response.body)["error"]["code"]


def test_the_schemas_cover_every_method_and_notification(site):
    catalogue = site.gateway.catalogue
    assert (len(catalogue["methods"]), len(catalogue["notifications"])) == (17, 8)
    for schema in catalogue["schemas"].values():
        Draft202012Validator.check_schema(schema)
    schema = site.gateway.get("/gateway/schemas/ArtifactListForTurnParams.json").json()
    assert set(schema["required"]) == {"workspace_id", "turn_id"}
    assert site.gateway.get("/schemas/Nothing").status_code == 404


def test_an_enumeration_has_the_protocols_name_in_every_schema(site):
    schemas = site.gateway.catalogue["schemas"]
    assert schemas["ArtifactBindingDirection"]["enum"] == ["input", "output", "context", "derived"]
    assert schemas["ArtifactProjectionKind"]["enum"] == ["plain_text", "thumbnail", "json_summary", "pdf_text"]
    for schema in schemas.values():
        for name, inner in schema.get("$defs", {}).items():
            assert inner["title"] == name
            assert "enum" not in inner or inner["enum"] == schemas[name]["enum"]


def test_capabilities_state_the_limits(connect):
    chunks = {"recommended_chunk_size_bytes": 262144, "max_chunk_size_bytes": 1048576}
    assert connect().call("capabilities") == {
        "upload": {"required_for_local_paths": True, "max_file_size_bytes": 52428800, "max_files_per_turn": 32}
        | chunks,
        "download": {"max_concurrent_downloads": 2} | chunks,
    }


@pytest.mark.parametrize("data", [b"", noise(MIB + 5)], ids=["empty", "two chunks"])
def test_a_file_comes_back_as_it_was_sent(connect, api, data):
    client = connect()
    artifact = client.upload(data, "größe.bin", step=MIB)
    assert (artifact["display_name"], artifact["sha256"], artifact["status"]) == ("größe.bin", sha256(data), "ready")
    assert client.download(artifact["artifact_id"], step=MIB) == data
    assert api("GET", f"/assets/{artifact['artifact_id']}")["sha256"] == sha256(data)
    assert client.heard("artifact/download/progress", "dwn_")["total_size_bytes"] == len(data)
    if data:
        assert client.heard("artifact/upload/progress", "upload_")["received_bytes"] == MIB


def test_a_dropped_connection_resumes_with_the_right_digest(connect):
    data, first = noise(300_000), connect()
    id = first.start(data, "a.bin", client_attachment_id="a")["upload_id"]
    assert first.send_chunk(id, 0, data[:100_000])["next_offset"] == 100_000
    first.socket.socket.sendall(b"\x82\xfe\xff\xffmask" + b"half of a message")
    first.socket.close_socket()

    second = connect()
    again = second.start(data, "a.bin", client_attachment_id="a")
    assert (again["upload_id"], again["next_offset"]) == (id, 100_000)
    assert second.start(data[::-1], "a.bin", client_attachment_id="a")["upload_id"] != id
    assert second.ask("upload/finish", upload_id=id)["error"]["data"]["next_offset"] == 100_000
    assert second.send_chunk(id, 100_000, data[100_000:])["received_bytes"] == len(data)
    finished = second.call("upload/finish", upload_id=id)
    assert second.call("upload/finish", upload_id=id) == finished
    assert second.download(finished["artifact"]["artifact_id"]) == data


def test_a_bad_frame_gets_a_clear_error_and_stores_nothing(site, connect):
    client = connect()
    id = client.start(b"hello")["upload_id"]
    header = {"workspace_id": site.workspace, "upload_id": id, "offset": 0, "len": 5}
    good = frame(header, b"hello")
    for bad, code, words in [
        (b"ART", "VALIDATION_ERROR", "starts with ARTU"),
        (b"ARTD" + good[4:], "VALIDATION_ERROR", "starts with ARTU"),
        (good[:4] + good[4:8][::-1] + good[8:], "VALIDATION_ERROR", "big-endian"),
        (good[:20], "VALIDATION_ERROR", "ends inside its header"),
        (b"ARTU" + struct.pack(">I", 1) + b"\xff", "VALIDATION_ERROR", "Invalid JSON"),
        (good[:-1], "VALIDATION_ERROR", "4 follow"),
        (frame(header | {"chunk_sha256": sha256(b"jello")}, b"hello"), "VALIDATION_ERROR", sha256(b"hello")),
        (frame(header | {"offset": 2, "len": 3}, b"llo"), "CONFLICT_VERSION", "continues at byte 0"),
        (frame(header | {"len": 6}, b"hello!"), "CONTENT_TOO_LARGE", "announced as 5"),
        (frame(header | {"len": MIB + 1}, bytes(MIB + 1)), "CONTENT_TOO_LARGE", "1,048,576"),
        (frame(header | {"workspace_id": site.other}, b"hello"), "RESOURCE_NOT_FOUND", "No such upload"),
    ]:
        error = client.send(bad)
        assert error["data"]["code"] == code
        assert words in error["message"]
    assert connect("owner").send(good)["data"] == {"code": "RESOURCE_NOT_FOUND", "details": [], "upload_id": id}
    assert query(site.home, f"SELECT count(*) FROM assets_uploadpiece WHERE upload_id = '{id}'") == [(0,)]
    assert client.send(good)["next_offset"] == 5
    assert client.send(good)["data"]["next_offset"] == 5
    client.call("upload/abort", upload_id=id)
    assert client.refused("upload/finish", upload_id=id) == "RESOURCE_NOT_FOUND"


def test_a_file_with_the_wrong_digest_is_dropped(site, connect):
    client = connect()
    id = client.start(b"right")["upload_id"]
    client.send_chunk(id, 0, b"wrong")
    assert sha256(b"wrong") in client.ask("upload/finish", upload_id=id)["error"]["message"]
    assert query(site.home, f"SELECT id FROM assets_blob WHERE sha256 = '{sha256(b'wrong')}'") == []
    assert query(site.home, f"SELECT id FROM assets_upload WHERE id = '{id}'") == []


def test_a_bad_request_gets_its_json_rpc_error_and_the_connection_stays(connect):
    client = connect()
    for text, number in [
        ("{", -32700),
        ("[" * 5000, -32700),
        ("[]", -32600),
        (" " * 70_000, -32600),
        ('{"id": 1, "method": "artifact/list"}', -32600),
        ('{"jsonrpc": "2.0", "id": 1e999, "method": "artifact/list"}', -32600),
        ('{"jsonrpc": "2.0", "id": 1, "method": "artifact/burn"}', -32601),
        ('{"jsonrpc": "2.0", "id": 1, "method": "artifact/list"}', -32602),
    ]:
        assert client.send(text)["code"] == number, text
    for params in ({"limit": 0}, {"limit": "5"}, {"turn_id": "a\0"}, {"thread": "x"}, {"kind": "poem"}):
        assert [each["field"] for each in client.ask("list", **params)["error"]["data"]["details"]] == [*params]
    assert client.refused("list", cursor="\0é") == "PAGINATION_INVALID_CURSOR"
    assert client.refused("upload/start", file_name="a\0", size_bytes=1) == "VALIDATION_ERROR"
    assert client.refused("upload/start", file_name="a", size_bytes=50 * MIB + 1) == "CONTENT_TOO_LARGE"
    client.socket.send(bytes(2 * MIB + 1))
    assert closing_of(client)[0] == 1009


def test_files_are_listed_by_what_they_are_bound_to(connect, api, new_thread):
    client, thread = connect(), new_thread()
    message = api("POST", f"/threads/{thread}/comments", json={"body_md": "The database is slow."})["id"]
    first = client.upload(b"first", thread_id=thread, planned_turn_id="turn,1")["artifact_id"]
    second = client.upload(b"second")["artifact_id"]
    labels = {"message_id": message, "binding_kind": "tool_output", "direction": "output", "item_index": 0}
    binding = client.call("bind", artifact_id=second, **labels)["binding"]
    assert binding.items() >= (labels | {"thread_id": thread}).items()
    summary = client.call("get", artifact_id=second)
    assert (summary["bindings"], summary["primary_thread_id"]) == ([binding], thread)
    assert client.listed("list/turn", turn_id="turn,1") == [first]
    assert client.listed("list/message", message_id=message) == [second]
    cursor = client.call("list/thread", thread_id=thread, limit=1)["next_cursor"]
    assert client.listed("list/thread", thread_id=thread, cursor=cursor) == [first]
    assert client.refused("list/thread", thread_id="thread_draft") == "REF_INVALID_REFERENCE"

    assert connect("owner").refused("delete", artifact_id=first) == "AUTHZ_FORBIDDEN"
    assert client.call("delete", artifact_id=first)["artifact"]["status"] == "deleted"
    assert client.refused("read", artifact_id=first) == "RESOURCE_NOT_FOUND"
    assert client.listed(thread_id=thread) == [second]
    assert client.listed(thread_id=thread, include_deleted=True) == [second, first]
    assert client.call("restore", artifact_id=first)["artifact"]["status"] == "ready"


def test_a_turn_takes_32_files(connect):
    client = connect()
    for number in range(32):
        client.upload(b"", mime_type=f"application/x-sample-{number}", file_name="a", planned_turn_id="full")
    id = client.start(b"one too many", planned_turn_id="full")["upload_id"]
    client.send_chunk(id, 0, b"one too many")
    assert "at most 32 files" in client.ask("upload/finish", upload_id=id)["error"]["message"]
    assert client.call("list", limit=1)["items"][0]["artifact"]["size_bytes"] == 0


def test_a_read_is_ranged_and_capped(connect):
    client, data = connect(), noise(600_000)
    id = client.upload(data, "b.bin")["artifact_id"]
    capped = client.call("read", artifact_id=id, max_bytes=MIB)
    assert (capped["len"], capped["truncated"], capped["sha256"]) == (524288, True, sha256(data))
    rest = client.call("read", artifact_id=id, offset=524288)
    assert (b64decode(rest["content_base64"]), rest["truncated"]) == (data[524288:], False)
    assert client.refused("read", artifact_id=id, offset=600_001) == "VALIDATION_ERROR"


def test_a_connection_has_two_downloads_which_end_with_the_file(connect):
    client = connect()
    id = client.upload(b"twice")["artifact_id"]
    one, two = (client.call("download/start", artifact_id=id)["download_id"] for _ in range(2))
    assert client.refused("download/start", artifact_id=id) == "CONFLICT_STATE_TRANSITION"
    assert client.refused("download/chunk", download_id=one, offset=0, len=MIB + 1) == "VALIDATION_ERROR"
    assert connect("owner").refused("download/chunk", download_id=one, offset=0, len=1) == "RESOURCE_NOT_FOUND"
    client.call("download/abort", download_id=one)
    assert client.download(id) == b"twice"
    client.call("delete", artifact_id=id)
    assert client.refused("download/chunk", download_id=two, offset=0, len=1) == "RESOURCE_NOT_FOUND"


def test_changes_over_http_are_announced(connect, api, new_thread, backstage):
    client, thread = connect("reader"), new_thread()
    asset = api("POST", "/assets", files={"file": ("plan.png", image("PNG"))})
    id = asset["id"]
    first = client.heard("artifact/created", id)["artifact"]["artifact"]
    backstage(project, id)
    preview = client.heard("artifact/projection/updated", id)["projection"]
    assert client.call("get", artifact_id=id)["artifact"]["preview"] == preview
    thumbnail = client.call("read", artifact_id=id, projection_kind="thumbnail")
    assert sha256(b64decode(thumbnail["content_base64"])) == preview["sha256"]

    api("POST", f"/assets/{id}/versions", json={"file_name": "plan.txt", "inline_content": "In words."})
    assert client.heard("artifact/updated", id)["artifact"]["artifact"]["display_name"] == "plan.txt"
    assert client.download(id, version_id=first["version_id"]) == image("PNG")
    api("POST", f"/threads/{thread}/comments", json={"body_md": f"See [the plan]({asset['page_url']})."})
    client.heard("thread/artifacts/changed", thread)
    api("POST", f"/assets/{id}/bindings", json={"thread_id": thread})
    client.heard("thread/artifacts/changed", thread)
    api("POST", f"/assets/{id}/trash")
    client.heard("artifact/deleted", id)
    client.heard("thread/artifacts/changed", thread)


def test_only_an_admin_hears_of_a_real_delete(connect, api, new_thread):
    member, thread = connect(), new_thread()
    id = member.upload(b"gone for good", thread_id=thread)["artifact_id"]
    member.heard("thread/artifacts/changed", thread)
    admin = connect("admin")
    api("DELETE", f"/assets/{id}", "admin")
    assert admin.heard("artifact/deleted", id) == {"workspace_id": admin.workspace_id, "artifact_id": id}
    admin.heard("thread/artifacts/changed", thread)
    member.heard("artifact/created", member.upload(b"after it")["artifact_id"])
    assert "artifact/deleted" not in json.dumps(member.notifications)
    assert member.refused("get", artifact_id=id) == "RESOURCE_NOT_FOUND"


def test_what_a_key_may_not_see_is_in_no_answer_or_notification(site, connect, new_thread):
    member, cleared, outsider, observer = map(connect, ["member", "cleared", "outsider", "observer"])
    thread = new_thread("cleared", sensitivity="sensitive")
    marked = cleared.upload(b"salaries", sensitivity="sensitive", planned_turn_id="t")["artifact_id"]
    in_thread = cleared.upload(b"layoffs", thread_id=thread)["artifact_id"]
    foreign = outsider.upload(b"theirs")["artifact_id"]
    shared = member.upload(b"open to all")["artifact_id"]
    cleared.call("bind", artifact_id=shared, thread_id=thread)
    cleared.call("delete", artifact_id=in_thread)
    last, last_foreign = member.upload(b"the last")["artifact_id"], outsider.upload(b"their last")["artifact_id"]
    cleared.heard("artifact/created", marked)
    cleared.heard("thread/artifacts/changed", thread)
    member.heard("artifact/created", last)
    outsider.heard("artifact/created", last_foreign)

    seen = json.dumps([member.call("list", include_deleted=True), member.notifications])
    assert shared in seen
    assert not [id for id in (marked, in_thread, foreign, thread) if id in seen]
    assert "artifact/updated" not in seen
    assert site.workspace not in json.dumps([outsider.call("list"), outsider.notifications])
    assert observer.refused("list") == "AUTH_INSUFFICIENT_SCOPE"
    assert observer.notifications == []
    for method in ("get", "read", "bind", "delete", "restore", "download/start"):
        assert member.refused(method, artifact_id=marked) == "AUTHZ_SENSITIVITY_CLEARANCE"
        assert member.refused(method, artifact_id=foreign) == "RESOURCE_NOT_FOUND"
    assert member.listed("list/turn", turn_id="t") == []
    assert member.refused("list/thread", thread_id=thread) == "REF_INVALID_REFERENCE"
    assert member.refused("capabilities", workspace_id=site.other) == "REF_INVALID_REFERENCE"


def test_scopes_and_tiers_apply_as_they_are_at_each_call(site, connect, new_thread):
    file = {"file_name": "a.txt", "size_bytes": 1}
    assert connect("read_only").refused("upload/start", **file) == "AUTH_INSUFFICIENT_SCOPE"
    observer, thread = connect("observer"), new_thread()
    assert observer.refused("upload/start", thread_id=thread, **file) == "AUTH_INSUFFICIENT_SCOPE"
    own = observer.upload(b"observed")["artifact_id"]
    assert observer.refused("bind", artifact_id=own, thread_id=thread) == "AUTH_INSUFFICIENT_SCOPE"
    client = connect("demoted")
    id = client.call("upload/start", **file)["upload_id"]
    query(site.home, f"UPDATE accounts_membership SET tier = 0 WHERE {held_by('demoted')}")
    assert client.send_chunk(id, 0, b"a")["data"]["code"] == "AUTHZ_TRUST_TIER_REQUIRED"


def held_by(handle):
    return f"principal_id = (SELECT id FROM accounts_principal WHERE handle = '{handle}')"


def test_a_revoked_or_expired_key_loses_its_connections(site, connect):
    revoked, expired, busy = map(connect, ["revoked", "expired", "busy"])
    query(site.home, f"UPDATE accounts_apikey SET revoked_at = now() WHERE {held_by('revoked')} OR {held_by('busy')}")
    query(site.home, f"UPDATE accounts_apikey SET expires_at = now() WHERE {held_by('expired')}")
    with pytest.raises(ConnectionClosed):
        wait_for(lambda: busy.refused("list") != "AUTH_REVOKED_TOKEN", "the connection to close")
    assert closing_of(busy) == closing_of(revoked) == (1008, "AUTH_REVOKED_TOKEN")
    assert closing_of(expired) == (1008, "AUTH_EXPIRED_TOKEN")
    assert handshake_refusal(site, site.keys["revoked"]) == (401, "AUTH_REVOKED_TOKEN")
    assert handshake_refusal(site, "ctx_unknown") == (401, "AUTH_INVALID_TOKEN")
    assert site.gateway.get("/").json()["error"]["code"] == "AUTH_MISSING_TOKEN"


def test_the_rate_limit_is_shared_with_the_api_and_chunks_count_apart(connect, api):
    api("GET", "/me", "hasty")
    client = connect("hasty")
    client.upload(b"in pieces", step=1)
    error = client.ask("list")["error"]["data"]
    assert error["code"] == "RATE_LIMIT_EXCEEDED"
    assert 0 < error["retry_after_seconds"] <= 60


def test_a_principal_has_16_connections(site, connect):
    clients = [connect("many") for _ in range(16)]
    assert handshake_refusal(site, site.keys["many"]) == (429, "RATE_LIMIT_EXCEEDED")
    clients[0].socket.close()
    assert connect().call("capabilities")
    assert connect("many").call("capabilities")
