import json

import pytest

from tests.contract.breaks import breaking_changes

GONE = object()
TEXT = {"type": "string"}
NOTE = {"$ref": "#/components/schemas/Note"}
OLD = {
    "paths": {
        "/notes": {
            "post": {
                "operationId": "addNote",
                "security": [{"apiKey": []}],
                "parameters": [{"in": "query", "name": "limit", "schema": {"type": "integer", "minimum": 1}}],
                "requestBody": {"content": {"json": {"schema": {"$ref": "#/components/schemas/NewNote"}}}},
                "responses": {"201": {"content": {"json": {"schema": NOTE}}, "headers": {"ETag": {}}}, "404": {}},
            }
        }
    },
    "components": {
        "schemas": {
            "NewNote": {
                "type": "object",
                "required": ["title"],
                "properties": {
                    "title": {"type": "string", "minLength": 5, "maxLength": 50},
                    "kind": {"type": "string", "enum": ["plain", "urgent"]},
                    "due": {"type": ["string", "null"]},
                    "tags": {"type": "array", "items": TEXT},
                },
            },
            "Note": {
                "type": "object",
                "required": ["id"],
                "properties": {
                    "id": TEXT,
                    "kind": {"type": "string", "enum": ["plain"]},
                    "due": {"anyOf": [{"type": "string", "format": "date"}, {"type": "null"}]},
                    "counts": {"type": "object", "additionalProperties": {"type": "integer"}},
                    "replies": {"type": "array", "items": NOTE},
                },
            },
        }
    },
}
POST, IN, OUT = "paths /notes post", "components schemas NewNote", "components schemas Note"


def after_setting(place, value):
    new = parent = json.loads(json.dumps(OLD))
    *steps, last = (int(step) if step in ("0", "1") else step for step in place.split())
    for step in steps:
        parent = parent[step]
    if value is GONE:
        del parent[last]
    else:
        parent[last] = value
    return {each.removeprefix("POST /notes ").replace(".replies[]", "") for each in breaking_changes(OLD, new)}


def with_parameter(**parameter):
    return [*OLD["paths"]["/notes"]["post"]["parameters"], {"in": "header", "name": "Key", "schema": TEXT, **parameter}]


@pytest.mark.parametrize(
    ("place", "value", "report"),
    [
        ("paths /notes", GONE, "was removed"),
        (POST, GONE, "was removed"),
        (f"{POST} operationId", "createNote", "has another operationId"),
        (f"{POST} security", [{"cookie": []}], "needs other credentials"),
        (f"{POST} parameters 0", GONE, "query limit was removed"),
        (f"{POST} parameters 0 in", "header", "query limit was removed"),
        (f"{POST} parameters 0 required", True, "query limit is now required"),
        (f"{POST} parameters 0 explode", False, "query limit is written in another way"),
        (f"{POST} parameters 0 schema minimum", 2, "query limit has a narrower minimum"),
        (f"{POST} parameters 0 schema maximum", 100, "query limit has a narrower maximum"),
        (f"{POST} parameters 0 schema default", 10, "query limit has another default"),
        (f"{POST} parameters 0 schema type", "boolean", "query limit no longer takes integer"),
        (f"{POST} parameters", with_parameter(required=True), "header Key is now required"),
        (f"{POST} requestBody", GONE, "body is no longer json"),
        (f"{POST} requestBody required", True, "body is now required"),
        (f"{IN} required", ["title", "kind"], "body.kind is now required"),
        (f"{IN} additionalProperties", False, "body no longer takes other fields"),
        (f"{IN} properties kind", GONE, "body.kind was removed"),
        (f"{IN} properties kind enum", ["plain"], "body.kind no longer takes 'urgent'"),
        (f"{IN} properties title enum", ["Hello"], "body.title now takes only listed values"),
        (f"{IN} properties title minLength", 6, "body.title has a narrower minLength"),
        (f"{IN} properties title maxLength", 49, "body.title has a narrower maxLength"),
        (f"{IN} properties title pattern", "^a", "body.title has another pattern"),
        (f"{IN} properties due type", "string", "body.due no longer takes null"),
        (f"{IN} properties tags maxItems", 20, "body.tags has a narrower maxItems"),
        (f"{IN} properties tags items type", "integer", "body.tags[] no longer takes string"),
        (f"{POST} responses 404", GONE, "404 was removed"),
        (f"{POST} responses 201 content", GONE, "201 is no longer json"),
        (f"{POST} responses 201 headers", GONE, "201 header ETag was removed"),
        (f"{OUT} properties id", GONE, "201.id was removed"),
        (f"{OUT} required", [], "201.id may now be missing"),
        (f"{OUT} properties id type", "integer", "201.id may now be integer"),
        (f"{OUT} properties id type", ["string", "null"], "201.id may now be null"),
        (f"{OUT} properties id", {}, "201.id may now be any"),
        (f"{OUT} properties due anyOf 0 format", "date-time", "201.due has another format"),
        (f"{OUT} properties counts additionalProperties type", "number", "201.counts[] may now be number"),
    ],
)
def test_a_break_is_named(place, value, report):
    assert after_setting(place, value) == {report}


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("paths /tags", OLD["paths"]["/notes"]),
        ("paths /notes get", {"operationId": "listNotes", "responses": {}}),
        (f"{POST} parameters", with_parameter()),
        (f"{POST} parameters 0 schema minimum", GONE),
        (f"{POST} parameters 0 schema type", "number"),
        (f"{POST} responses 409", {}),
        (f"{IN} required", []),
        (f"{IN} properties colour", TEXT),
        (f"{IN} properties kind enum", ["urgent", "plain", "secret"]),
        (f"{IN} properties title minLength", 4),
        (f"{IN} properties title maxLength", 51),
        (f"{IN} properties title type", ["string", "null"]),
        (f"{IN} properties title description", "One line."),
        (f"{IN} properties due", {"oneOf": [{"type": "null"}, TEXT]}),
        (f"{OUT} required", ["id", "kind"]),
        (f"{OUT} properties colour", TEXT),
        (f"{OUT} properties kind enum", ["plain", "urgent"]),
        (f"{OUT} properties due anyOf 1", GONE),
        (f"{OUT} properties replies items", {"allOf": [NOTE], "description": "Oldest first."}),
    ],
)
def test_a_harmless_change_passes(place, value):
    assert after_setting(place, value) == set()
