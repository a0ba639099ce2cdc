"""One contract for both stores, and then what only Cortex's does."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from types import SimpleNamespace
from typing import Literal
from uuid import UUID, uuid4

import pytest
from pydantic import BaseModel, TypeAdapter, ValidationError

from cortex.client import CortexError
from cortex.client.store import (
    Artifact,
    ArtifactPart,
    ArtifactStore,
    ArtifactType,
    CortexArtifactStore,
    InMemoryArtifactRepository,
)

EVERY_FIELD = {
    "type": "structured",
    "title": " Cafe\u0301 results\n" + "x" * 300,
    "inline_content": {"p95_ms": 41.5, "runs": [1, None, True], "note": "日本語"},
    "storage_url": "s3://lake/results.json",
    "metadata": {"run": 812, "cortex.client.store": "mine"},
    "mime_type": "application/JSON; charset=utf-8",
    "size_bytes": 7,
    "schema_url": "https://example.com/results.schema.json",
    "created_by_agent_id": "agent-7",
    "created_at": datetime(2025, 1, 15, 12, 30, 0, 123456, UTC),
}


def artifact(tenant_id="acme", **fields):
    return Artifact(**{"type": "document", "title": "Notes", "inline_content": "Hello", **fields}, tenant_id=tenant_id)


def run(coroutine):
    # In a thread, since the browser tests may have left an event loop running in this one.
    with ThreadPoolExecutor() as thread:
        return thread.submit(asyncio.run, coroutine).result()


@pytest.fixture(scope="module")
def space(new_space):
    space = new_space()
    handle = space.agent.request("GET", "/me")["handle"]
    space.outsider.request("POST", f"/workspaces/{space.other_id}/members", json={"handle": handle, "trust_tier": 1})
    return space


@pytest.fixture(params=["memory", "cortex"])
def it(request):
    """A store, two tenants `a` and `b`, and an unused `id`."""
    if request.param == "memory":
        return SimpleNamespace(store=InMemoryArtifactRepository(), a="acme", b="globex", id=str(uuid4()))
    space = request.getfixturevalue("space")
    return SimpleNamespace(store=CortexArtifactStore(space.agent), a=space.slug, b=space.other_id, id=str(uuid4()))


def test_the_five_types_serialise_as_their_names():
    names = [artifact(type=type).model_dump(mode="json")["type"] for type in ArtifactType]
    assert names == ["document", "dataset", "code", "image", "structured"]


def test_the_optional_fields_default_to_none():
    assert artifact().model_dump(exclude_none=True).keys() == {"type", "title", "tenant_id", "inline_content"}


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"inline_content": None}, "at least one of inline_content or storage_url"),
        ({"type": "spreadsheet"}, "type"),
        ({"size_bytes": -1}, "size_bytes"),
        ({"tenant_id": ""}, "tenant_id"),
        ({"id": " padded"}, "no space at either end"),
        ({"id": "x" * 256}, "at most 255"),
        ({"inline_content": {"when": object()}}, "inline_content"),
        ({"inline_content": [float("nan")]}, "finite"),
        ({"content": "A misspelt field"}, "Extra inputs"),
    ],
)
def test_a_bad_artifact_is_refused(fields, cause):
    with pytest.raises(ValidationError, match=cause):
        artifact(**fields)


def test_an_artifact_needs_a_tenant():
    with pytest.raises(ValidationError, match="tenant_id"):
        Artifact(type="code", title="hello.py", inline_content="pass")


def test_an_artifact_survives_serialising():
    full = artifact(**EVERY_FIELD)
    assert Artifact.model_validate(full.model_dump()) == Artifact.model_validate_json(full.model_dump_json()) == full


def test_a_part_needs_only_an_id_and_keeps_its_type():
    part = ArtifactPart(artifact_id="a1")
    assert part.model_dump() == {"type": "artifact", "artifact_id": "a1", "title": None}
    with pytest.raises(ValidationError, match="frozen"):
        part.type = "text"
    for fields in ({}, {"artifact_id": ""}, {"artifact_id": "x" * 256}, {"artifact_id": "a1", "type": "text"}):
        with pytest.raises(ValidationError):
            ArtifactPart(**fields)


def test_a_part_is_told_from_a_frameworks_own_parts():
    class TextPart(BaseModel):
        type: Literal["text"] = "text"
        text: str

    both = {"artifact_id": "a1", "text": "Hello"}
    parts = TypeAdapter(list[TextPart | ArtifactPart]).validate_python(
        [{**both, "type": t} for t in ("artifact", "text")]
    )
    assert parts == [ArtifactPart(artifact_id="a1"), TextPart(text="Hello")]


def test_without_an_id_each_artifact_gets_a_new_uuid(it):
    assert isinstance(it.store, ArtifactStore)
    given = [artifact(it.a), artifact(it.a, id="")]
    ids = [run(it.store.store(each)) for each in given]
    assert len({UUID(id) for id in ids}) == 2
    assert [each.id for each in given] == [None, ""]
    assert run(it.store.fetch(ids[0], it.a)) == artifact(it.a, id=ids[0])


@pytest.mark.parametrize(
    "fields",
    [
        EVERY_FIELD,
        {"inline_content": ""},
        {"inline_content": [], "metadata": {}},
        {"inline_content": '\ufeff{"looks": "like JSON"}\r\n\x00', "type": "code"},
        {"inline_content": "iVBORw0KGgo=", "type": "image", "mime_type": "image/png"},
        {"inline_content": None, "storage_url": "s3://lake/dump.parquet", "type": "dataset", "size_bytes": 2**40},
    ],
    ids=["every field", "empty text", "empty list", "odd text", "base64", "address only"],
)
def test_what_is_fetched_is_what_was_stored(it, fields):
    stored = artifact(it.a, id=f"runs/é, {it.id}?&", **fields)
    assert run(it.store.store(stored)) == stored.id
    assert run(it.store.fetch(stored.id, it.a)) == stored


def test_storing_an_id_again_overwrites_it(it):
    second = artifact(it.a, id=it.id, title="Second", type="code")
    for each in (artifact(it.a, id=it.id, **EVERY_FIELD), second, second):
        assert run(it.store.store(each)) == it.id
    assert run(it.store.fetch(it.id, it.a)) == second


def test_changing_an_artifact_does_not_change_the_store(it):
    mine = artifact(it.a, id=it.id, inline_content={"rows": [1]})
    run(it.store.store(mine))
    mine.inline_content["rows"].append(2)
    run(it.store.fetch(it.id, it.a)).inline_content["rows"].append(3)
    assert run(it.store.fetch(it.id, it.a)).inline_content == {"rows": [1]}


def test_an_artifact_that_was_spoilt_after_its_making_is_refused(it):
    spoilt = artifact(it.a).model_copy(update={"tenant_id": ""})
    with pytest.raises(ValidationError, match="tenant_id"):
        run(it.store.store(spoilt))


def test_another_id_or_tenant_finds_and_deletes_nothing(it):
    run(it.store.store(artifact(it.a, id=it.id)))
    wrong_ids = [(id, it.a) for id in ("unknown", "", f" {it.id}", it.id[:8])]
    for id, tenant in [*wrong_ids, (it.id, it.b), (it.id, "nobody"), (it.id, "")]:
        assert run(it.store.fetch(id, tenant)) is None
        with pytest.raises(ValueError, match="not found for tenant"):
            run(it.store.delete(id, tenant))
    assert run(it.store.fetch(it.id, it.a))


def test_two_tenants_share_an_id_and_delete_only_their_own(it):
    for tenant in (it.a, it.b):
        run(it.store.store(artifact(tenant, id=it.id, inline_content=tenant)))
    assert run(it.store.fetch(it.id, it.a)).inline_content == it.a
    run(it.store.delete(it.id, it.a))
    assert run(it.store.fetch(it.id, it.a)) is None
    assert run(it.store.fetch(it.id, it.b)).inline_content == it.b
    with pytest.raises(ValueError, match="not found"):
        run(it.store.delete(it.id, it.a))


def test_of_stores_at_once_one_wins_whole(it):
    rivals = [artifact(it.a, id=it.id, title=f"Try {n}", inline_content=[n]) for n in range(4)]

    async def race():
        return await asyncio.gather(*map(it.store.store, rivals))

    assert run(race()) == [it.id] * 4
    assert run(it.store.fetch(it.id, it.a)) in rivals


def test_in_cortex_an_artifact_is_a_file_that_evidence_protects(space):
    store = CortexArtifactStore(space.agent)
    run(store.store(artifact(space.id, id="cited", type="code", title="hello.py", mime_type="text/x-python")))
    (asset,) = space.reader.pages("/assets", external_id="cited")
    assert (asset["file_name"], asset["category"], asset["media_type"]) == ("hello.py", "code", "text/x-python")
    space.artifact(evidence_links=[{"type": "asset", "ref": asset["id"]}])
    with pytest.raises(CortexError) as refused:
        run(store.delete("cited", space.id))
    assert refused.value.code == "ASSET_DELETE_BLOCKED"
    assert run(CortexArtifactStore(space.outsider).fetch("cited", space.id)) is None


def test_a_file_uploaded_in_another_way_is_fetched_as_an_address(space):
    asset = space.member.upload(b"\x00\xff", file_name="model.bin", external_id="model")
    found = run(CortexArtifactStore(space.reader).fetch("model", space.slug))
    assert (found.title, found.size_bytes, found.storage_url) == ("model.bin", 2, space.url + asset["raw_url"])
