"""JSON Schema for the shapes, from their type annotations."""

import inspect
from datetime import date, datetime
from enum import Enum
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

Schema = dict[str, Any]

_SIMPLE: dict[Any, Schema] = {
    Any: {},
    NoneType: {"type": "null"},
    bool: {"type": "boolean"},
    int: {"type": "integer"},
    float: {"type": "number"},
    str: {"type": "string"},
    date: {"type": "string", "format": "date"},
    datetime: {"type": "string", "format": "date-time"},
}


def schema_of(hint: Any, components: dict[str, Schema]) -> Schema:
    """Each TypedDict on the way is added to `components` under its name, and referred to."""
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return {"anyOf": [schema_of(argument, components) for argument in arguments]}
    if origin is list:
        return {"type": "array", "items": schema_of(arguments[0], components)}
    if origin is dict:
        return {"type": "object", "additionalProperties": schema_of(arguments[1], components)}
    if origin is Literal:
        return {**_SIMPLE[type(arguments[0])], "enum": list(arguments)}
    if is_typeddict(hint):
        components.setdefault(hint.__name__, _object(hint, components))
        return {"$ref": f"#/components/schemas/{hint.__name__}"}
    if isinstance(hint, type) and issubclass(hint, Enum):
        values = [member.value for member in hint]
        return {**_SIMPLE[type(values[0])], "enum": values}
    return dict(_SIMPLE[hint])


def _object(shape: Any, components: dict[str, Schema]) -> Schema:
    properties = {name: schema_of(hint, components) for name, hint in get_type_hints(shape).items()}
    required = [name for name in properties if name in shape.__required_keys__]
    description = {"description": inspect.cleandoc(shape.__doc__)} if shape.__doc__ else {}
    return {"type": "object", **description, "properties": properties, "required": required}
