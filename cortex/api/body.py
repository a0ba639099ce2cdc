"""Reading a request's body, as JSON or in blocks."""

import json
import re
from collections.abc import Iterator
from typing import Any, NoReturn

from django.http import HttpRequest

from cortex.core.errors import Code, DomainError, invalid

# Room for the longest artifact with every character escaped, and for a full batch of observations.
MAX_BODY_BYTES = 4 * 1024 * 1024
MAX_DEPTH = 32
MAX_VALUES = 500_000  # Parsed, a value takes up to thirty times the room of its text.
BLOCK_BYTES = 32 * 1024  # Also the most that is lost of a body that breaks off.
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


def read_json(request: HttpRequest, max_bytes: int = MAX_BODY_BYTES) -> dict[str, Any]:
    """The body is JSON whatever its Content-Type says, so that a plain `curl -d` works. An empty one means {}."""
    too_large = DomainError(Code.CONTENT_TOO_LARGE, f"Send at most {max_bytes:,} bytes.", field="body")
    raw = b"".join(body_blocks(request, max_bytes, too_large))
    # A chunked body that broke off looks like one that ended. Half an object won't parse, but nothing at all would.
    if _is_chunked(request) and not raw.strip():
        raise cut_off()
    return parse_object(raw)


def parse_object(raw: bytes) -> dict[str, Any]:
    _require_few_values(raw)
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


def body_blocks(request: HttpRequest, max_bytes: int, too_large: DomainError) -> Iterator[bytes]:
    """A body that announces too much is refused before any of it is read."""
    declared = request.META.get("CONTENT_LENGTH") or "0"
    if declared.isdecimal() and int(declared) > max_bytes:
        raise too_large
    # Django takes a body without a length for empty, which would silently drop a chunked one.
    stream = request.META["wsgi.input"] if _is_chunked(request) else request
    size = 0
    try:
        while block := stream.read(BLOCK_BYTES):
            size += len(block)
            if size > max_bytes:
                raise too_large
            yield block
    except OSError:
        raise cut_off() from None


def _is_chunked(request: HttpRequest) -> bool:
    return "HTTP_TRANSFER_ENCODING" in request.META


def _require_few_values(raw: bytes) -> None:
    """Counts before parsing: a value follows a comma or opens a list or an object."""

    def is_crowded(text: bytes) -> bool:
        return sum(map(text.count, b",[{")) > MAX_VALUES

    if is_crowded(raw):
        structure, strings = _STRING.subn(b"", raw, count=2 * MAX_VALUES + 1)
        if strings > 2 * MAX_VALUES or is_crowded(structure):
            raise DomainError(Code.CONTENT_TOO_LARGE, f"Send at most {MAX_VALUES:,} JSON values.", field="body")


def _require_shallow(data: dict[str, Any]) -> None:
    level: list[Any] = [data]
    for _ in range(MAX_DEPTH):
        children = (child for item in level for child in (item.values() if isinstance(item, dict) else item))
        if not (level := [child for child in children if isinstance(child, dict | list)]):
            return
    raise _too_deep()


def cut_off() -> DomainError:
    return invalid("body", "The request announced a body that did not arrive whole.", "incomplete")


def _too_deep() -> DomainError:
    return invalid("body", f"Nest at most {MAX_DEPTH} levels deep.", "max_depth")


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")
