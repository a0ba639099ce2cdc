import base64
import hashlib
import json
import unicodedata

import httpx
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cortex.accounts.actor import Actor
from cortex.accounts.models import Membership, Workspace
from cortex.api.body import MAX_VALUES
from cortex.api.models import StoredResponse
from cortex.assets.models import Asset
from cortex.assets.staging import staging_folder
from tests.assets.files import CSV, upload

DIGEST = hashlib.sha256(CSV).hexdigest()
NAME = "Größe 測定\u3000R&copy 👩\u200d💻 10.15\u202fAM.csv"


def encoded(data=CSV, file_name="results.csv", **fields):
    return {"file_name": file_name, "content_base64": base64.b64encode(data).decode(), **fields}


def post_form(caller, path="/assets", files=None, *, cut=None, headers=None, **fields):
    form = httpx.Request("POST", "http://x", files=files or {"file": ("results.csv", CSV)}, data=fields)
    return caller.post(path, form.read()[:cut], content_type=form.headers["Content-Type"], headers=headers)


def test_equal_bytes_give_the_same_asset_whichever_way_they_come(team, api):
    caller = api(team.contributor, {"write:threads"})
    first = caller.post("/assets", encoded(media_type="application/csv; charset=utf-8", sha256=DIGEST.upper()))
    second = post_form(caller)
    assert (first.status, second.status, second.data["asset_id"]) == (201, 200, first.data["id"])
    expected = {"media_type": "text/csv", "sha256": DIGEST, "byte_length": len(CSV), "kind": "spreadsheet"}
    assert first.data.items() >= {**expected, "workspace_id": team.workspace.id, "status": "ready"}.items()
    assert api(team.reader).get(f"/assets/{first.data['id']}/raw").content == CSV
    assert api(team.reader).post("/assets", encoded()).refusal == (403, "AUTHZ_TRUST_TIER_REQUIRED")


def test_a_non_ascii_name_survives_json_and_forms_and_is_found(team, api):
    caller = api(team.member)
    assert caller.post("/assets", encoded(b"a", NAME)).data["file_name"] == NAME
    decomposed = unicodedata.normalize("NFD", NAME)
    assert post_form(caller, files={"file": (decomposed, b"b")}).data["file_name"] == NAME
    assert post_form(caller, files={"file": ('say "hi".txt', b"c")}).data["file_name"] == 'say "hi".txt'
    assert len(caller.get("/assets", query=decomposed[:6].upper()[:4]).data) == 2


def test_base64_may_be_wrapped_unpadded_or_empty(team, api):
    data = bytes(range(256))
    for text in (base64.encodebytes(data), base64.urlsafe_b64encode(data).rstrip(b"=")):
        answer = api(team.member).post("/assets", {"file_name": "a.bin", "content_base64": text.decode()})
        assert answer.data["sha256"] == hashlib.sha256(data).hexdigest()
    assert api(team.member).post("/assets", encoded(b"")).data["byte_length"] == 0


@pytest.mark.parametrize("value", ["Grüße\r\n", "", {"b": [1, None], "a": "ü"}, []], ids=repr)
def test_inline_content_comes_back_as_it_went_in(team, api, value):
    caller = api(team.member)
    id = caller.post("/assets", {"file_name": "result", "inline_content": value, "category": "code"}).data["id"]
    found = caller.get(f"/assets/{id}").data
    assert (found["inline_content"], found["category"]) == (value, "code")
    assert (found["media_type"] == "application/json") == (not isinstance(value, str))


def test_external_content_is_described_and_never_served(team, api):
    caller = api(team.member)
    found = caller.post("/assets", {"file_name": "a.bin", "storage_url": "s3://lake/a.bin", "byte_length": 9}).data
    assert (found["storage_url"], found["byte_length"], found["uri"]) == ("s3://lake/a.bin", 9, None)
    assert caller.get(f"/assets/{found['id']}/raw").refusal == (409, "CONFLICT_STATE_TRANSITION")


def test_the_type_of_external_content_is_settled_from_its_description(team, api):
    caller, external = api(team.member), {"file_name": "plan.pdf", "storage_url": "s3://lake/plan"}
    for declared, expected in [("Image/JPG; q=1", ("image/jpeg", "image")), (None, ("application/pdf", "pdf"))]:
        found = caller.post("/assets", external | {"media_type": declared}).data
        assert (found["media_type"], found["kind"]) == expected
    assert caller.post("/assets", external | {"media_type": "a picture"}).bad_fields == ["media_type"]


def test_json_is_limited_by_its_number_of_values_and_text_is_one_value(team, api):
    caller = api(team.member)
    crowded = caller.post("/assets", {"file_name": 'say "', "inline_content": [0] * MAX_VALUES})
    assert crowded.refusal == (413, "CONTENT_TOO_LARGE")
    assert caller.post("/assets", {"file_name": "a.csv", "inline_content": '"' + "," * MAX_VALUES}).status == 201


def test_a_file_sent_in_a_way_that_cannot_be_read_is_told_what_to_change(team, api):
    caller = api(team.member)
    assert "multipart form" in caller.post("/assets", CSV, content_type="text/csv").text
    form = b'--b\r\nContent-Disposition: form-data; name="file"; filename="caf\xe9"\r\n\r\nx\r\n--b--\r\n'
    assert "name in UTF-8" in caller.post("/assets", form, content_type="multipart/form-data; boundary=b").text


def test_a_bad_upload_names_its_cause_and_leaves_nothing(team, api):
    caller = api(team.member)
    for field, change in [
        ("content_base64", {"content_base64": "not base64!"}),
        ("content_base64", {"content_base64": 7}),
        ("content", {"content_base64": None}),
        ("inline_content", {"inline_content": "both"}),
        ("inline_content", {"content_base64": None, "inline_content": "\ud800"}),
        ("inline_content", {"content_base64": None, "inline_content": 7}),
        ("sha256", {"sha256": "0" * 64}),
        ("byte_length", {"byte_length": 1}),
        ("media_type", {"media_type": "image/png"}),
        ("file_name", {"file_name": " "}),
        ("sensitivty", {"sensitivty": "sensitive"}),
    ]:
        assert caller.post("/assets", encoded() | change).bad_fields == [field]
    assert post_form(caller, metadata="{").bad_fields == ["metadata"]
    assert post_form(caller, inline_content="x").bad_fields == ["inline_content"]
    assert post_form(caller, files={"document": ("a", CSV)}).bad_fields == ["file"]
    assert post_form(caller, files=[("file", ("a", CSV)), ("file", ("b", CSV))]).bad_fields == ["file"]
    assert post_form(caller, files={"kind": (None, "file")}).bad_fields == ["file"]
    for cut in (-4, -45, 0):
        assert post_form(caller, cut=cut).status == 400
    assert caller.post("/assets", b"x", content_type="multipart/form-data").bad_fields == ["body"]
    assert not Asset.objects.exists()
    assert not list(staging_folder().iterdir())


def test_each_way_in_has_its_limit(team, api, settings):
    settings.MAX_INLINE_BYTES, settings.MAX_UPLOAD_BYTES = 10, 20
    caller = api(team.member)
    assert [caller.post("/assets", encoded(b"a" * size)).status for size in (10, 11)] == [201, 413]
    assert [post_form(caller, files={"file": ("a", b"a" * size)}).status for size in (20, 21)] == [201, 413]
    limits = caller.get("/assets/capabilities").data["upload"]
    assert (limits["max_inline_size_bytes"], limits["max_file_size_bytes"]) == (10, 20)


def test_a_retried_upload_happens_once_and_its_content_is_not_kept_in_the_answer(team, api):
    caller, key = api(team.member), {"Idempotency-Key": "1"}
    first, again = (post_form(caller, headers=key, metadata=json.dumps({"run": 1})) for _ in range(2))
    assert (again.status, again.data, again.headers["X-Idempotency-Replayed"]) == (201, first.data, "true")
    other = post_form(caller, files={"file": ("results.csv", CSV * 2)}, headers=key, metadata=json.dumps({"run": 1}))
    assert other.refusal == (409, "IDEMPOTENCY_CONFLICT")
    inline = caller.post("/assets", {"file_name": "a", "inline_content": "hunter2"}, headers={"Idempotency-Key": "2"})
    assert inline.data["inline_content"] == "hunter2"
    assert not StoredResponse.objects.filter(body__contains="hunter2").exists()


def test_the_workspace_may_be_left_out_only_when_there_is_one_real_one(team, api):
    Membership.objects.create(workspace=team.other_team.workspace, principal=team.member.principal, tier=2)
    caller = api(Actor.of(team.member.principal))
    assert caller.post("/assets", encoded()).bad_fields == ["workspace_id"]
    Workspace.objects.filter(id=team.workspace.id).update(is_sample=True)
    assert caller.post("/assets", encoded()).data["workspace_id"] == team.other_team.workspace.id


def test_a_new_version_leaves_the_old_one_readable(team, api):
    caller, asset = api(team.contributor), upload(team)
    path = f"/assets/{asset.id}"
    assert [caller.post(f"{path}/versions", encoded(b"a,b\n")).status for _ in range(2)] == [201, 200]
    assert [row["version"] for row in caller.get(f"{path}/versions").data] == [2, 1]
    assert caller.get(f"{path}/raw").content == b"a,b\n"
    assert caller.get(f"{path}/raw", version_id=asset.current_version_id).content == CSV
    assert caller.get(f"{path}/raw", version_id=upload(team, b"other").current_version_id).status == 404


def test_lists_filter_by_facts_and_by_use(team, api):
    caller, artifact, thread = api(team.admin), team.artifact(), team.thread()
    comment = team.comment(thread.id)
    table, note = upload(team).id, upload(team, b"text", "note.txt", external_id="a,b").id
    caller.post(f"/assets/{table}/bindings", {"artifact_id": artifact.id})
    labels = {"comment_id": comment.id, "turn_id": "t1", "binding_kind": "derived_from"}
    binding = caller.post(f"/assets/{note}/bindings", labels).data
    assert (binding["thread_id"], binding["comment_id"], binding["hard"]) == (thread.id, comment.id, False)
    for id, filters in {
        table: {"query": DIGEST[5:20], "sha256": DIGEST, "artifact_id": artifact.id, "category": "dataset"},
        note: {"query": binding["id"], "external_id": "a,b", "thread_id": thread.id, **labels, "kind": "text"},
    }.items():
        for name in filters.keys() - {"binding_kind"}:
            assert caller.get("/assets", **{name: filters[name]}).ids == [id], name
    assert caller.get("/assets", media_type="Application/CSV").ids == [table]
    assert caller.get("/assets", media_type="csv").bad_fields == ["media_type"]
    assert caller.get(f"/assets/{note}").data["derivation_ids"] == caller.get(f"/assets/{note}/bindings").ids
    assert caller.delete(f"/assets/{note}/bindings/{binding['id']}").status == 204

    assert caller.post(f"/assets/{note}/trash").data["status"] == "deleted"
    assert caller.get("/assets").ids == caller.get("/assets", trashed="false").ids == [table]
    assert caller.get("/assets", trashed="true").ids == caller.get("/assets", status="deleted").ids == [note]
    assert caller.get(f"/assets/{note}/raw").status == 404
    assert caller.post(f"/assets/{note}/restore").data["status"] == "ready"


def test_binding_needs_the_scope_that_writes_the_target(team, api):
    answer = api(team.owner, {"write:threads"}).post(
        f"/assets/{upload(team).id}/bindings", {"artifact_id": team.artifact().id}
    )
    assert answer.refusal == (403, "AUTH_INSUFFICIENT_SCOPE")


def test_a_list_takes_as_many_queries_for_many_files_as_for_one(team, api):
    caller, counts = api(team.reader), []
    for total in (1, 6):
        for number in range(total):
            upload(team, CSV * (number + 1))
        caller.get("/assets")
        with CaptureQueriesContext(connection) as queries:
            assert len(caller.get("/assets").data) == total
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_only_a_plain_delete_deletes_and_a_hard_reference_blocks_it(team, api):
    caller, free, held = api(team.admin), upload(team).id, upload(team, b"held").id
    for query in ("dry_run=ture", "dry_run=", "dry_run", "dryrun=true", "dry_run=true&dry_run=false"):
        assert caller.delete(f"/assets/{free}?{query}").status == 400, query
    plan = caller.delete(f"/assets/{free}?dry_run=true").data
    assert (plan["blocked"], plan["deleted"], plan["reclaimable_bytes"]) == (False, False, len(CSV))
    assert plan["files"] == [{"sha256": DIGEST, "byte_length": len(CSV)}]
    assert caller.delete(f"/assets/{free}").data["deleted"]
    assert caller.get(f"/assets/{free}").status == 404

    artifact = team.artifact()
    caller.post(f"/assets/{held}/bindings", {"artifact_id": artifact.id})
    found = caller.get(f"/assets/{held}/references").data
    assert (found["hard_reference_count"], found["references"][0]["parent_id"]) == (1, artifact.id)
    assert caller.delete(f"/assets/{held}").refusal == (409, "ASSET_DELETE_BLOCKED")


def test_collecting_is_a_dry_run_unless_told_and_it_and_the_status_are_for_admins(team, api):
    admin, id = api(team.admin), upload(team).id
    assert [row["asset_id"] for row in admin.post("/assets/gc", {"min_age_seconds": 0}).data["collected"]] == [id]
    assert admin.get("/assets").ids == [id]
    admin.post("/assets/gc", {"min_age_seconds": 0, "dry_run": False})
    assert admin.get("/assets").ids == []
    assert admin.get("/status").data["storage"]["asset_repair"]["workspaces"][0]["quarantined_assets"] == 0
    assert api(team.steward).post("/assets/gc").status == api(team.steward).get("/status").status == 403


@pytest.mark.parametrize("hidden_by", ["sensitivity", "workspace"])
def test_a_hidden_file_cannot_be_read_listed_or_confirmed_by_its_digest(team, api, hidden_by):
    keeper, id = api(team.cleared), upload(team, by=team.cleared).id
    artifact = team.artifact(sensitivity="sensitive")
    keeper.post(f"/assets/{id}/bindings", {"artifact_id": artifact.id})
    caller, status = (api(team.steward), 403) if hidden_by == "sensitivity" else (api(team.outsider), 404)
    for route in ("", "/raw", "/versions", "/projections", "/projections/plain_text", "/references", "/bindings"):
        answer = caller.send("GET", f"/assets/{id}{route}", headers={"If-None-Match": f'"{DIGEST}"'})
        assert answer.status == status, route
    for filters in ({}, {"query": DIGEST}, {"sha256": DIGEST}, {"artifact_id": artifact.id}):
        assert caller.get("/assets", **filters).body["meta"]["total_count"] == 0

    own = caller.post("/assets", encoded())
    assert (own.status, own.data["id"] == id) == (201, False)
    assert caller.delete(f"/assets/{own.data['id']}?dry_run=true").data["reclaimable_bytes"] == len(CSV)
    assert api(team.steward).get("/assets/capabilities").data["quota"]["used_bytes"] is None


def test_an_open_file_does_not_show_its_sensitive_uses(team, api):
    id, artifact = upload(team).id, team.artifact(sensitivity="sensitive")
    api(team.member).post(f"/assets/{id}/bindings", {"thread_id": team.thread().id})
    api(team.cleared).post(f"/assets/{id}/bindings", {"artifact_id": artifact.id})
    reader = api(team.reader)
    assert api(team.cleared).get("/assets", artifact_id=artifact.id).ids == reader.get("/assets").ids == [id]
    assert reader.get("/assets", artifact_id=artifact.id).ids == []
    assert artifact.id not in reader.get(f"/assets/{id}/references").text + reader.get(f"/assets/{id}/bindings").text
