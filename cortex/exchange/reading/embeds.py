"""Find and replace the destinations of a text's images and links, outside its code and comments."""

import re
from collections.abc import Callable, Iterator

from cortex.exchange.reading.links import DESTINATION
from cortex.exchange.reading.outline import outline_of, unboxed

_CODE_OR_DESTINATION = re.compile(
    r"``.{1,500}?``|`[^`]*`"
    rf"|(?:\]\(\s?|^\s{{0,3}}\[(?!\^)[^\]]+\]:\s*)(<data:[^<>]+>|data:[^\s()]+|{DESTINATION})"
    r"""|\b(?:src|href)\s?=\s?(?:"([^"]+)|'([^']+)|([^\s"'<>]+))""",
    re.I,
)


def destinations_in(text: str) -> Iterator[str]:
    """Quick, but it doesn't know code blocks."""
    for line in text.split("\n"):
        if "]" in line or "=" in line:
            yield from (match[match.lastindex] for match in _CODE_OR_DESTINATION.finditer(line) if match.lastindex)


def replace_destinations(text: str, replacement_of: Callable[[str], str | None]) -> str:
    def replace(match: re.Match[str]) -> str:
        if match.lastindex and (replacement := replacement_of(match[match.lastindex])):
            return match[0].removesuffix(match[match.lastindex]) + replacement
        return match[0]

    lines = text.split("\n")
    contents = list(unboxed(lines))
    return "\n".join(
        line.removesuffix(content) + _CODE_OR_DESTINATION.sub(replace, content) if prose.strip() else line
        for line, content, prose in zip(lines, contents, outline_of("\n".join(contents)).prose, strict=True)
    )
