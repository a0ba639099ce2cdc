import subprocess
import sys
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

from cortex.client import shapes

JSON_TYPES = {str: "string", int: "integer", bool: "boolean", type(None): "null", list: "array", dict: "object"}


def alternatives(schema, components):
    """A schema's choices, each with one type."""
    if "$ref" in schema:
        return alternatives(components[schema["$ref"].rpartition("/")[2]], components)
    if choices := schema.get("anyOf") or schema.get("oneOf") or schema.get("allOf"):
        return [each for choice in choices for each in alternatives(choice, components)]
    types = schema.get("type")
    return [{**schema, "type": type} for type in (types if isinstance(types, list) else [types])]


def differences(hint, schema, components, where):
    if hint is Any:
        return
    offered = {each["type"]: each for each in alternatives(schema, components)}
    for choice in get_args(hint) if get_origin(hint) in (Union, UnionType) else [hint]:
        origin, arguments = get_origin(choice) or choice, get_args(choice)
        python_type = type(arguments[0]) if origin is Literal else dict if is_typeddict(choice) else origin
        found = offered.pop(JSON_TYPES[python_type], None)
        if found is None:
            yield f"{where} is never {choice}"
        elif origin is Literal and set(arguments) != set(found.get("enum", [found.get("const")])) - {None}:
            yield f"{where} has other values"
        elif origin is list:
            yield from differences(arguments[0], found["items"], components, where)
        elif is_typeddict(choice):
            fields, properties = get_type_hints(choice), found["properties"]
            yield from (f"{where}.{name} is on one side only" for name in fields.keys() ^ properties.keys())
            yield from (f"{where}.{name} may be absent" for name in choice.__required_keys__ - set(found["required"]))
            for name in fields.keys() & properties.keys():
                yield from differences(fields[name], properties[name], components, f"{where}.{name}")
    yield from (f"{where} may also be {type}" for type in offered)


def test_the_clients_shapes_are_those_of_the_openapi_schema(server):
    schema = server.get("/api/v2/schema").json()
    components, filters = schema["components"]["schemas"], schema["paths"]["/api/v2/artifacts"]["get"]["parameters"]
    assert set(shapes.ARTIFACT_FILTERS) == {each["name"] for each in filters}
    returned = ["AddedEvidence", "Artifact", "ArtifactHit", "Asset", "Check", "Comment", "ErrorDetail", "Subcortex"]
    names = [*returned, "NewEvidenceLink"]
    found = [each for name in names for each in differences(getattr(shapes, name), components[name], components, name)]
    assert found == [], "Bring cortex/client/shapes.py up to date."
    assert list(differences(shapes.Check, components["Comment"], components, "Check"))


def test_the_client_loads_nothing_of_the_server():
    script = "import sys, cortex.client.store; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    ours = {name for name in loaded if name.startswith(("django", "artifacts", "cortex."))}
    assert {".".join(name.split(".")[:2]) for name in ours} == {"cortex.client"}
