"""@mentions, read from rendered HTML, where it is certain what is code and what is a link."""

import re
from collections.abc import Container, Iterator

from cortex.accounts.names import HANDLE_PATTERN

# nh3 wrote the HTML, so every angle bracket belongs to a tag.
_TAG = re.compile(r"(<[^>]*>)")
_LITERAL = re.compile(r"<(/?)(?:a|code|pre|kbd|samp|tt)[ >]")
# What stands before the @ tells it from a mail address or a path. Chinese and Japanese put no space there.
_MENTION = re.compile(rf"(?<![a-z0-9_.+/@\u00c0-\u024f-])@((?>{HANDLE_PATTERN}))(?![@\u00c0-\u024f])", re.I | re.A)


def handles_in(html: str) -> list[str]:
    found = (handle for piece, is_prose in _pieces(html) if is_prose for handle in _MENTION.findall(piece))
    return list(dict.fromkeys(handle.lower() for handle in found))


def mark_mentions(html: str, handles: Container[str]) -> str:
    def marked(mention: re.Match[str]) -> str:
        return f'<span class="mention">{mention[0]}</span>' if mention[1].lower() in handles else mention[0]

    return "".join(_MENTION.sub(marked, piece) if is_prose else piece for piece, is_prose in _pieces(html))


def _pieces(html: str) -> Iterator[tuple[str, bool]]:
    """Each tag and each run of text, and whether a mention may stand in it."""
    depth = 0
    for piece in _TAG.split(html):
        if literal := _LITERAL.match(piece):
            depth += -1 if literal[1] else 1
        yield piece, not depth and not piece.startswith("<")
