"""A Markdown text's headings, and which of its lines are prose and not code or comments."""

import re
from dataclasses import dataclass

from markdown_it import MarkdownIt

MAX_VALUE_LENGTH = 1000  # of a line that is searched for metadata; the body keeps all of it

_BLOCKS = MarkdownIt("commonmark").disable("inline")
_INLINE = MarkdownIt("commonmark").enable("strikethrough")
_COMMENT_OR_CODE = re.compile(r"`[^`\n]*`|<!--.*?(?:-->|\Z)|<pre\b.*?(?:</pre>|\Z)", re.DOTALL)
_FORMATTING_TAG = re.compile(r"</?(?:a|b|i|u|em|strong|span|code|br|img|mark|sub|sup|font|p|div|small)\b", re.I)
_HTML_TITLE = re.compile(r"\s*<h1\b[^>]*>(.*)</h1>\s*", re.I)


@dataclass(frozen=True)
class Heading:
    level: int
    text: str
    lines: range


@dataclass(frozen=True)
class Outline:
    lines: list[str]
    prose: list[str]  # the same lines, with code blocks and comments blanked out
    headings: list[Heading]


def outline_of(text: str) -> Outline:
    lines = text.split("\n")
    prose = lines.copy()
    headings = []
    tokens = _BLOCKS.parse(text)
    for index, token in enumerate(tokens):
        span = range(*token.map) if token.map else range(0)
        if token.type in ("fence", "code_block"):
            prose[span.start : span.stop] = [""] * len(span)
        elif token.type == "heading_open" and token.level == 0:
            # A rule straight under a block of "Label: value" lines makes a heading that nobody meant.
            if len(span) <= 2:
                headings.append(Heading(int(token.tag[1]), tokens[index + 1].content, span))
        elif token.type == "html_block" and (title := _HTML_TITLE.fullmatch(lines[span.start][:MAX_VALUE_LENGTH])):
            headings.append(Heading(1, title[1], span[:1]))
    prose = _COMMENT_OR_CODE.sub(_blank, "\n".join(prose)).split("\n")
    return Outline(lines, prose, [heading for heading in headings if prose[heading.lines.start].strip()])


def _blank(match: re.Match[str]) -> str:
    return match[0] if match[0].startswith("`") else re.sub(r"[^\n]", " ", match[0])


def plain(markdown: str) -> str:
    """The words that a reader sees in one line, without those that are struck out."""
    parts = []
    is_struck = False
    for token in _INLINE.parseInline(markdown[:MAX_VALUE_LENGTH])[0].children or []:
        if token.type in ("s_open", "s_close"):
            is_struck = token.type == "s_open"
        elif token.type == "html_inline" and (token.content.startswith("<!") or _FORMATTING_TAG.match(token.content)):
            continue
        elif not is_struck:
            parts.append(" " if token.type.endswith("break") else token.content)
    return " ".join("".join(parts).split())
