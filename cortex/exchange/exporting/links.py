"""Point a text's links to artifacts and files at their places in the export."""

import re
from collections.abc import Callable

from django.conf import settings

from cortex.core.ids import ULID_PATTERN
from cortex.exchange.reading.outline import outline_of

_OPENING = r"""\]\(\s?<?|^\s{0,3}\[(?!\^)[^\]]+\]:\s*<?|\b(?:href|src)=["']"""
_ADDRESS = (
    rf"/artifacts/(?P<artifact>artifact_{ULID_PATTERN})/?"
    rf"|/files/asset_{ULID_PATTERN}/(?P<file>av_{ULID_PATTERN})(?:/thumbnail|/preview)?"
)


def relink(text: str, link_to: Callable[[str], str | None]) -> str:
    """`link_to` takes the ID of an artifact or of a file's version. Code, and links that it doesn't know, stay."""
    if "/artifacts/" not in text and "/files/" not in text:
        return text
    site = re.escape(settings.BASE_URL)
    code_or_link = re.compile(
        rf"""``.{{1,500}}?``|`[^`]*`|(?P<opening>{_OPENING})(?:{site})?(?:{_ADDRESS})(?=[\s#)>"']|$)"""
    )

    def rewrite(match: re.Match[str]) -> str:
        link = match["opening"] and link_to(match["artifact"] or match["file"])
        return match["opening"] + link if link else match[0]

    outline = outline_of(text)
    pairs = zip(outline.lines, outline.prose, strict=True)
    return "\n".join(
        code_or_link.sub(rewrite, line) if prose.strip() and "_" in line else line for line, prose in pairs
    )
