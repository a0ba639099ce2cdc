import json

import pytest
from django.db import transaction

from artifacts.models import Artifact
from cortex.api.body import MAX_BODY_BYTES
from cortex.api.public import openapi
from cortex.events.models import Event
from tests.assets.files import upload


@pytest.mark.parametrize(
    "body",
    [
        b"{",
        b"[]",
        b'"text"',
        b"null",
        b"\xff\xfe\xfd",
        b'{"title": NaN}',
        b"[" * 100_000,
        b'{"a":' + b"9" * 9000 + b"}",
    ],
    ids=lambda body: repr(body[:12]),
)
def test_a_body_must_be_a_json_object(team, api, body):
    assert api(team.member).post("/artifacts", body).bad_fields == ["body"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_saved_on_windows_is_read(team, api, new_artifact, encoding):
    body = json.dumps({**new_artifact, "title": "Größe der Warteschlange"}, ensure_ascii=False).encode(encoding)
    assert api(team.member).post("/artifacts", body).data["title"] == "Größe der Warteschlange"


def test_an_oversized_body_is_refused(team, api):
    assert api(team.member).post("/artifacts", b" " * (MAX_BODY_BYTES + 1)).refusal == (413, "CONTENT_TOO_LARGE")


def test_the_longest_text_fits_even_when_every_character_is_escaped(team, api, new_artifact):
    assert api(team.member).post("/artifacts", {**new_artifact, "body_md": "😀" * 100_000}).status == 201


def test_each_bad_field_is_named_and_nothing_is_stored(team, api, new_artifact):
    member = api(team.member)
    events = Event.objects.count()
    cases = [
        ("title", "x" * 9),
        ("title", "x" * 301),
        ("title", " " * 20),
        ("title", 12345678901),
        ("title", None),
        ("title", "A title with \x00 in it"),
        ("title", "A title with \ud800 in it"),
        ("body_md", "x" * 49),
        ("body_md", "x" * 100_001),
        ("summary_md", "x" * 2001),
        ("type", "memo"),
        ("type", ["adr"]),
        ("status", "accepted"),
        ("sensitivity", "secret"),
        ("tags", "one"),
        ("tags", [str(number) for number in range(21)]),
        ("review_by_date", "2025-02-30"),
        ("review_by_date", "1 March 2025"),
        ("evidence_links", [{"type": "url", "ref": "https://example.com"}] * 51),
        ("boddy_md", "a typo"),
    ]
    for field, value in cases:
        assert member.post("/artifacts", {**new_artifact, field: value}).bad_fields == [field], (field, value)
    assert not Artifact.objects.exists()
    assert Event.objects.count() == events


def test_a_field_inside_a_list_is_named_by_its_place(team, api, new_artifact):
    member = api(team.member)
    good = {"type": "url", "ref": "https://example.com"}
    for link, field in [({**good, "ref": "javascript:alert(1)"}, "ref"), ({**good, "note": "x" * 201}, "note")]:
        answer = member.post("/artifacts", {**new_artifact, "evidence_links": [good, link]})
        assert answer.bad_fields == [f"evidence_links[1].{field}"]
    assert member.post("/artifacts", {**new_artifact, "tags": ["ok", "x" * 51]}).bad_fields == ["tags[1]"]


def test_all_missing_fields_are_named_at_once(team, api):
    missing = api(team.member).post("/artifacts", {}).bad_fields
    assert sorted(missing) == ["body_md", "subcortex_id", "title", "type", "workspace_id"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("limit", "0"),
        ("limit", "many"),
        ("status", "accepted,done"),
        ("sort", "owner"),
        ("pinned", "maybe"),
        ("tag", "a\x00"),
        ("q", "a\x00"),
        ("q", "x" * 501),
        ("owner_id", "x," * 101),
    ],
    ids=lambda value: repr(value[:15]),
)
def test_a_bad_parameter_is_named(team, api, name, value):
    assert api(team.reader).get("/artifacts", **{name: value}).bad_fields == [name]


@pytest.mark.parametrize(
    "value", [{"a": "\x00"}, {"\ud800": 1}, {"a": "x" * 70_000}, []], ids=lambda value: ascii(value)[:12]
)
def test_metadata_must_be_a_small_storable_object(team, api, value):
    body = {"workspace_id": team.workspace.id, "type": "other", "title": "A note", "summary_md": "Ten letters."}
    assert api(team.member).post("/observations", {**body, "metadata": value}).bad_fields == ["metadata"]


def test_no_wrong_value_in_any_field_of_any_write_is_a_server_error(team, api):
    admin = api(team.admin)
    artifact = team.artifact("proposed")
    ids = {
        "artifact_id": artifact.id,
        "thread_id": team.thread().id,
        "comment_id": team.comment(artifact.thread_id, by=team.admin).id,
        "workspace_id": team.workspace.id,
        "subcortex_id": team.subcortex.id,
        "principal_id": team.member.id,
        "asset_id": upload(team).id,
        "notification_id": "x",
        "check_id": "x",
        "delivery_id": "x",
    }
    schemas = openapi()["components"]["schemas"]
    tried = 0
    for path, methods in openapi()["paths"].items():
        for method, operation in methods.items():
            if "application/json" not in operation.get("requestBody", {}).get("content", {}):
                continue
            name = operation["requestBody"]["content"]["application/json"]["schema"]["$ref"].rpartition("/")[2]
            for field in schemas[name]["properties"]:
                for value in ("a\x00\ud800" * 9, 10**30, [{"\ud800": None}], None):
                    with transaction.atomic():
                        url = path.removeprefix("/api/v2").format_map(ids | {"webhook_id": "x"})
                        assert admin.send(method.upper(), url, {field: value}).status < 500, (path, field, value)
                        transaction.set_rollback(True)
                    tried += 1
    assert tried > 400
