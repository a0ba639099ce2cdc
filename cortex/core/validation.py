"""Checks on users' values. Actions apply them; the API's schema and the pages' forms quote the same limits."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from django.db import models

from cortex.core.errors import invalid

MAX_TAGS = 20
MAX_METADATA_BYTES = 65_536
MAX_METADATA_DEPTH = 20

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_LINE_BREAKS = re.compile(r"[\n\r\v\f\x85\u2028\u2029]+")

ChoiceT = TypeVar("ChoiceT", bound=models.Choices)


@dataclass(frozen=True)
class Text:
    """The allowed length of a text, in characters."""

    minimum: int
    maximum: int
    multiline: bool = False

    def clean(self, field: str, value: str) -> str:
        require_storable(field, value)
        if self.multiline:
            # Browsers and Windows send CRLF; that alone must not make a text differ.
            value = value.replace("\r\n", "\n").replace("\r", "\n")
        else:
            value = _LINE_BREAKS.sub(" ", value).strip()
        if self.minimum and not value.strip():
            raise invalid(field, "This may not be blank.", "blank")
        if len(value) < self.minimum:
            raise invalid(field, f"Use at least {self.minimum} characters; this has {len(value)}.", "min_length")
        if len(value) > self.maximum:
            raise invalid(field, f"Use at most {self.maximum:,} characters; this has {len(value):,}.", "max_length")
        return value

    def at_least(self, minimum: int) -> "Text":
        return replace(self, minimum=minimum)


TAG = Text(1, 50)


def require_storable(field: str, value: str) -> None:
    if found := _UNSTORABLE.search(value):
        raise invalid(field, f"Text may not hold the character U+{ord(found.group()):04X}.", "invalid_character")


def clean_choice(field: str, value: object, choices: type[ChoiceT]) -> ChoiceT:
    try:
        return choices(value)
    except ValueError:
        allowed = ", ".join(str(choice.value) for choice in choices)
        raise invalid(field, f"Choose one of: {allowed}.", "invalid_choice") from None


def clean_tags(values: Iterable[str]) -> list[str]:
    tags = list(dict.fromkeys(TAG.clean("tags", value) for value in values))
    if len(tags) > MAX_TAGS:
        raise invalid("tags", f"Use at most {MAX_TAGS} tags.", "max_length")
    if any("," in tag for tag in tags):
        raise invalid("tags", "A tag may not hold a comma, because filters use it to separate tags.")
    return tags


def clean_metadata(value: dict[str, Any], field: str = "metadata") -> dict[str, Any]:
    _check_json(field, value, depth=1)
    try:
        size = len(json.dumps(value, allow_nan=False, ensure_ascii=False).encode())
    except ValueError:
        raise invalid(field, "Numbers must be finite.") from None
    if size > MAX_METADATA_BYTES:
        raise invalid(field, f"Use at most {MAX_METADATA_BYTES:,} bytes of JSON.", "max_length")
    return value


def _check_json(field: str, value: object, depth: int) -> None:
    if isinstance(value, str):
        require_storable(field, value)
    elif isinstance(value, dict | list):
        if depth > MAX_METADATA_DEPTH:
            raise invalid(field, f"Nest at most {MAX_METADATA_DEPTH} levels deep.", "max_depth")
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            _check_json(field, item, depth + 1)
