"""Reading a request that carries a file: as a form, as base64, or as inline text or JSON."""

import base64
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.http import HttpRequest

from cortex.api.body import parse_object, read_json
from cortex.api.multipart import MAX_FIELD_BYTES, read_form
from cortex.assets.models import AssetVersion
from cortex.assets.staging import Staged, stage
from cortex.core.errors import Invalid, invalid


@contextmanager
def read_file(request: HttpRequest) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """The fields without the content, and the handler's `content` and `inline`."""
    if request.content_type == "multipart/form-data":
        with read_form(request) as (form, content):
            yield from_strings(form), {"content": content, "inline": ""}
        return
    data = _read_description(request)
    encoded, value = data.pop("content_base64", None), data.pop("inline_content", None)
    if encoded is not None and value is not None:
        raise invalid("inline_content", "Send this or content_base64, not both.")
    if encoded is None and value is None:
        yield data, {"content": None, "inline": ""}
        return
    field, inline, raw = ("content_base64", "", _decoded(encoded)) if value is None else _inline(value)
    del encoded, value
    with stage([raw], max_bytes=settings.MAX_INLINE_BYTES, field=field) as content:
        yield data, {"content": content, "inline": inline}


def fingerprint(content: Staged | None, inline: str) -> list[str]:
    return [content.sha256 if content else "", inline]


def from_strings(fields: Mapping[str, str]) -> dict[str, Any]:
    """Where every value is text, `metadata` is written as JSON and `byte_length` in digits."""
    data: dict[str, Any] = dict(fields)
    if "metadata" in data:
        try:
            data["metadata"] = parse_object(data["metadata"].encode())
        except Invalid as error:
            raise invalid("metadata", error.details[0].message, error.details[0].code) from None
    if (length := data.get("byte_length", "")).isdecimal() and len(length) < 20:
        data["byte_length"] = int(length)
    return data


def _read_description(request: HttpRequest) -> dict[str, Any]:
    try:
        # Base64 and JSON's escapes make content longer.
        return read_json(request, 2 * settings.MAX_INLINE_BYTES + MAX_FIELD_BYTES)
    except Invalid as error:
        if error.details[0].code != "malformed_json":
            raise
        advice = "To send a file as it is, put it in a multipart form, in a part named `file`."
        raise invalid("body", f"{error.details[0].message} {advice}", "malformed_json") from None


def _decoded(encoded: object) -> bytes:
    """Takes line breaks, as the `base64` command writes them, and missing padding."""
    try:
        if isinstance(encoded, str):
            compact = encoded.encode("ascii").translate(bytes.maketrans(b"-_", b"+/"), b" \t\r\n")
            return base64.b64decode(compact + b"=" * (-len(compact) % 4), validate=True)
    except ValueError:
        pass
    raise invalid("content_base64", "This is not base64.")


def _inline(value: object) -> tuple[str, str, bytes]:
    if not isinstance(value, str | dict | list):
        raise invalid("inline_content", "Send text, an object or a list.")
    try:
        if isinstance(value, str):
            return "inline_content", AssetVersion.Inline.TEXT, value.encode()
        text = json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
        return "inline_content", AssetVersion.Inline.JSON, text.encode()
    except ValueError:
        raise invalid("inline_content", "Text must be valid Unicode, and numbers finite.") from None
