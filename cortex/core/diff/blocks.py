"""Rendered HTML as a tree of blocks, whose leaves are runs of inline content. Only what is compared gets parsed."""

import re
from dataclasses import dataclass
from functools import cache, cached_property

from cortex.core.markdown.reading import TAG

_OPENING = re.compile(
    r"<(p|h[1-6]|li|t[dhr]|[uod]l|d[dt]|div|pre|hr|table|thead|tbody|tfoot|caption|blockquote|section"
    r"|details|summary|figure|figcaption)\b[^>]*>"
)
_SAMPLE_CHARACTERS = 400


@dataclass
class Block:
    html: str
    tag: str = ""
    """Empty for a run of inline content."""
    opening: str = ""

    @cached_property
    def children(self) -> list["Block"]:
        return parse_blocks(self.html[len(self.opening) :].removesuffix(f"</{self.tag}>"))

    @cached_property
    def sample(self) -> list[str]:
        """Its first words: enough to tell an edit of this block from another block."""
        return TAG.sub(" ", self.html)[:_SAMPLE_CHARACTERS].split()


def parse_blocks(html: str) -> list[Block]:
    blocks = []
    done = 0
    while opening := _OPENING.search(html, done):
        if (inline := html[done : opening.start()]).strip():
            blocks.append(Block(inline))
        done = _end_of(opening)
        blocks.append(Block(html[opening.start() : done], opening[1], opening[0]))
    if html[done:].strip():
        blocks.append(Block(html[done:]))
    return blocks


def _end_of(opening: re.Match[str]) -> int:
    if opening[1] == "hr":
        return opening.end()
    depth, end = 1, opening.end()
    while depth and (tag := _tags_named(opening[1]).search(opening.string, end)):
        depth += -1 if tag[1] else 1
        end = tag.end()
    return len(opening.string) if depth else end


@cache
def _tags_named(name: str) -> re.Pattern[str]:
    return re.compile(rf"<(/?){name}\b[^>]*>")
