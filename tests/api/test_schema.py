import re

import pytest
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema

from cortex.accounts.actor import ALL_SCOPES
from cortex.api.public import openapi


def operations():
    return [
        (method.upper(), path, op) for path, methods in openapi()["paths"].items() for method, op in methods.items()
    ]


def test_the_schema_validates_without_warnings():
    validate_schema(openapi())
    assert not GENERATOR_STATS, "See what drf-spectacular printed."
    assert "/api/v2/artifacts/{artifact_id}/accept" in openapi()["paths"]


def test_the_schema_and_its_browser_need_no_key(db, client):
    assert client.get("/api/v2/schema").json()["info"]["title"] == "Cortex API"
    page = client.get("/api/v2/docs").text
    assert "swagger-ui" in page
    assert not re.search(r"(src|href)=\"(https?:)?//", page)


def test_the_schema_is_not_made_again_for_each_request(db, client, monkeypatch):
    made = openapi()
    monkeypatch.setattr("cortex.api.public.SchemaGenerator", None)
    assert client.get("/api/v2/schema").json()["paths"].keys() == made["paths"].keys()
    assert client.get("/api/v2/schema?format=yaml").text.startswith("openapi: 3.1.0")


def test_the_schema_states_the_limits():
    title = openapi()["components"]["schemas"]["NewArtifact"]["properties"]["title"]
    assert (title["minLength"], title["maxLength"]) == (10, 300)


def test_the_schema_says_what_a_patch_requires():
    body = openapi()["paths"]["/api/v2/comments/{comment_id}"]["patch"]["requestBody"]
    name = body["content"]["application/json"]["schema"]["$ref"].rpartition("/")[2]
    assert openapi()["components"]["schemas"][name]["required"] == ["body_md"]


def test_the_schema_says_that_a_key_is_needed():
    assert [(method, path) for method, path, op in operations() if op["security"] != [{"apiKey": []}]] == []


def test_every_route_refuses_a_key_without_the_scope_that_it_names(team, api):
    for method, path, operation in operations():
        if operation["operationId"] == "getMe":
            continue
        named = set(re.findall("`(.+?)`", operation["description"].rpartition("Scope: ")[2]))
        assert named in ({"read"}, {"admin"}) if method == "GET" else "read" not in named, path
        answer = api(team.admin, ALL_SCOPES - named).send(method, re.sub("{.+?}", "x", path.removeprefix("/api/v2")))
        assert answer.refusal == (403, "AUTH_INSUFFICIENT_SCOPE"), path


@pytest.mark.parametrize("scope", ["write:observations", "write:artifacts"])
def test_either_write_scope_adds_evidence(team, api, scope):
    links = {"evidence_links": [{"type": "url", "ref": "https://example.com/run/1"}]}
    assert api(team.contributor, {scope}).post(f"/artifacts/{team.artifact().id}/evidence", links).data["added"] == 1


def test_a_stewards_move_needs_the_review_scope_and_an_owners_does_not(team, api):
    path = f"/artifacts/{team.artifact('proposed').id}/request-changes"
    assert api(team.steward, {"write:artifacts"}).post(path).refusal == (403, "AUTH_INSUFFICIENT_SCOPE")
    assert api(team.owner, {"write:artifacts"}).post(path).data["status"] == "draft"
