"""The shape of a JSON document: its types, keys and lengths, with a few short examples."""

import json
import sys
from itertools import islice
from pathlib import Path
from typing import Any

from cortex.assets.projectors.result import Projected
from cortex.core.text import decode_text

LEVELS = 3
MAX_KEYS = 25
MAX_EXAMPLE_LENGTH = 80


def json_summary(path: Path) -> Projected:
    summary = _describe(json.loads(decode_text(path.read_bytes())), LEVELS)
    return Projected("application/json", json.dumps(summary, ensure_ascii=False).encode(errors="replace"))


def _describe(value: Any, levels: int) -> dict[str, Any]:
    match value:
        case dict() if levels:
            keys = {_short(key): _describe(item, levels - 1) for key, item in islice(value.items(), MAX_KEYS)}
            return {"type": "object", "length": len(value), "keys": keys}
        case list([first, *_]) if levels:
            return {"type": "array", "length": len(value), "first": _describe(first, levels - 1)}
        case dict() | list():
            return {"type": "object" if isinstance(value, dict) else "array", "length": len(value)}
        case str():
            return {"type": "string", "example": _short(value)}
        case bool():
            return {"type": "boolean", "example": value}
        case None:
            return {"type": "null"}
    return {"type": "number", "example": value} if abs(value) < sys.float_info.max else {"type": "number"}


def _short(text: str) -> str:
    return text if len(text) <= MAX_EXAMPLE_LENGTH else text[: MAX_EXAMPLE_LENGTH - 1] + "…"
