"""A Markdown text's headings, and which of its lines are prose and not code or comments."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from markdown_it import MarkdownIt

from cortex.core.markdown.gfm import to_located_html

MAX_VALUE_LENGTH = 1000  # of a line that is searched for metadata; the body keeps all of it

_BLOCK = re.compile(r'<(/?)(blockquote|li|pre|h[1-6])\b(?: data-sourcepos="(\d+):\d+-(\d+):(\d+))?')
_HEADING_MARKS = re.compile(r" {0,3}#{1,6}(?!\S)")
_UNDERLINE = re.compile(r" {0,3}(?:=+|-+)\s*")
_MARKUP = re.compile(r"[*_`~\[<&\\\0]")
_INLINE = MarkdownIt("commonmark").enable("strikethrough")
_COMMENT_OR_CODE = re.compile(r"`[^`\n]*`|<!--.*?(?:-->|\Z)|<pre\b.*?(?:</pre>|\Z)", re.DOTALL)
_FORMATTING_TAG = re.compile(r"</?(?:a|b|i|u|em|strong|span|code|br|img|mark|sub|sup|font|p|div|small)\b", re.I)
STRIKE_TAG = re.compile(r"<(/?)(?:s|del|strike)>", re.I)
OPENS_A_BOX = re.compile(r"""(?:!!!|\?\?\?\+?|===[!+]{0,2}) +[\w"]""")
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

    def value_at(self, number: int) -> str:
        """As much of a line as is searched for metadata."""
        return self.prose[number][:MAX_VALUE_LENGTH].strip() if 0 <= number < len(self.prose) else ""


def outline_of(text: str) -> Outline:
    lines = text.split("\n")
    prose = lines.copy()
    headings = []
    depth = 0
    for closes, tag, first, last, column in _BLOCK.findall(to_located_html(text.replace("\r", " "))):
        if tag in ("blockquote", "li"):
            depth += -1 if closes else 1
        elif tag == "pre" and first:
            start, stop = int(first) - 1, min(int(last), len(lines))
            # A fence that its list item or quotation cut short is said to end on the line after.
            if depth and (column == "0" or not lines[stop - 1].startswith((" ", "\t", ">"))) and stop > start + 1:
                stop -= 1
            prose[start:stop] = [""] * (stop - start)
        elif first and not depth and (heading := _heading(int(tag[1]), lines, int(first) - 1)):
            headings.append(heading)
    if "<" in text:
        prose = _COMMENT_OR_CODE.sub(_blank, "\n".join(prose)).split("\n")
        titles = ((number, _HTML_TITLE.fullmatch(line[:MAX_VALUE_LENGTH])) for number, line in enumerate(prose))
        headings += [Heading(1, title[1], range(number, number + 1)) for number, title in titles if title]
        headings.sort(key=lambda heading: heading.lines.start)
    return Outline(lines, prose, [heading for heading in headings if prose[heading.lines.start].strip()])


def unboxed(lines: list[str]) -> Iterator[str]:
    """MkDocs indents what is in an admonition or a tab, which would otherwise pass for a code block."""
    depth = 0
    for line in lines:
        if line.strip():
            depth = min(depth, (len(line) - len(line.lstrip(" "))) // 4)
        yield (content := line[4 * depth :])
        depth += bool(OPENS_A_BOX.match(content))


def _heading(level: int, lines: list[str], start: int) -> Heading | None:
    if marks := _HEADING_MARKS.match(lines[start]):
        text = lines[start][marks.end() :].strip()
        unclosed = text.rstrip("#")
        return Heading(level, unclosed.strip() if unclosed[-1:] in " \t" else text, range(start, start + 1))
    # A rule straight under a block of "Label: value" lines makes a heading that nobody meant.
    is_underlined = start + 1 < len(lines) and _UNDERLINE.fullmatch(lines[start + 1])
    return Heading(level, lines[start].strip(), range(start, start + 2)) if is_underlined else None


def _blank(match: re.Match[str]) -> str:
    return match[0] if match[0].startswith("`") else re.sub(r"[^\n]", " ", match[0])


def plain(markdown: str) -> str:
    """The words that a reader sees in one line, without those that are struck out."""
    if not _MARKUP.search(markdown):
        return " ".join(markdown[:MAX_VALUE_LENGTH].split())
    parts = []
    is_struck = False
    for token in _INLINE.parseInline(markdown[:MAX_VALUE_LENGTH])[0].children or []:
        if token.type in ("s_open", "s_close"):
            is_struck = token.type == "s_open"
        elif token.type == "html_inline" and (strike := STRIKE_TAG.fullmatch(token.content)):
            is_struck = not strike[1]
        elif token.type == "html_inline" and (token.content.startswith("<!") or _FORMATTING_TAG.match(token.content)):
            continue
        elif not is_struck:
            parts.append(" " if token.type.endswith("break") else token.content)
    return " ".join("".join(parts).split())
