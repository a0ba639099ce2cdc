"""Finding the file versions that a text uses, by their addresses."""

import re
from collections.abc import Collection

from cortex.assets import limits
from cortex.core.errors import invalid
from cortex.core.ids import ULID_PATTERN

_ADDRESS = rf"/files/asset_{ULID_PATTERN}/(av_{ULID_PATTERN})"
_NAMED = re.compile(_ADDRESS)
_SHOWN = re.compile(rf'<(?:a|img)(?: [\w-]+="[^"]*")*? (?:href|src)="[^"]*?{_ADDRESS}')


def versions_shown(html: str) -> set[str]:
    """In links and pictures only: an address in a code sample is just text."""
    return set(_SHOWN.findall(html)) if "/files/" in html else set()


def versions_named(text: str) -> set[str]:
    return set(_NAMED.findall(text))


def require_few_files(version_ids: Collection[str], field: str = "body_md") -> None:
    if len(version_ids) > limits.MAX_FILES_PER_TEXT:
        raise invalid(field, f"A text may use at most {limits.MAX_FILES_PER_TEXT} files.", "max_files")
