"""Reading a request's JSON."""

import json
from typing import Any, NoReturn

from django.http import HttpRequest

from cortex.core.errors import Code, DomainError, invalid

# Room for the longest artifact with every character escaped, and for a full batch of observations.
MAX_BODY_BYTES = 4 * 1024 * 1024
MAX_DEPTH = 32


def read_json(request: HttpRequest, max_bytes: int = MAX_BODY_BYTES) -> dict[str, Any]:
    """The body is JSON whatever its Content-Type says, so that a plain `curl -d` works. An empty one means {}."""
    raw = _read(request, max_bytes)
    try:
        data = json.loads(raw, parse_constant=_refuse_constant) if raw.strip() else {}
    except RecursionError:
        raise _too_deep() from None
    except ValueError as error:
        raise invalid("body", f"This is not valid JSON: {error}.", "malformed_json") from None
    if not isinstance(data, dict):
        raise invalid("body", "Send a JSON object.", "not_an_object")
    _require_shallow(data)
    return data


def _read(request: HttpRequest, max_bytes: int) -> bytes:
    declared = request.META.get("CONTENT_LENGTH") or "0"
    if not declared.isdecimal() or int(declared) <= max_bytes:
        # Django takes a body without a length for empty, which would silently drop a chunked one.
        is_chunked = "HTTP_TRANSFER_ENCODING" in request.META
        try:
            raw: bytes = (request.META["wsgi.input"] if is_chunked else request).read(max_bytes + 1)
        except OSError:
            raise _cut_off() from None
        # A chunked body that broke off looks like one that ended. Half an object won't parse, but nothing at all would.
        if is_chunked and not raw.strip():
            raise _cut_off()
        if len(raw) <= max_bytes:
            return raw
    raise DomainError(Code.CONTENT_TOO_LARGE, f"Send at most {max_bytes:,} bytes.", field="body")


def _require_shallow(data: dict[str, Any]) -> None:
    level: list[Any] = [data]
    for _ in range(MAX_DEPTH):
        children = (child for item in level for child in (item.values() if isinstance(item, dict) else item))
        if not (level := [child for child in children if isinstance(child, dict | list)]):
            return
    raise _too_deep()


def _cut_off() -> DomainError:
    return invalid("body", "The request announced a body that did not arrive whole.", "incomplete")


def _too_deep() -> DomainError:
    return invalid("body", f"Nest at most {MAX_DEPTH} levels deep.", "max_depth")


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")
