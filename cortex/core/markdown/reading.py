"""Facts read from rendered HTML.

Patterns are enough because nh3 wrote it: tags are in lower case and closed, attributes are in double quotes, and
every other angle bracket is escaped.
"""

import re
import unicodedata
from dataclasses import dataclass
from html import unescape

HEADING = re.compile(r"<h([1-6])((?: [^>]*)?)>(.*?)</h\1>", re.S)
ID = re.compile(r' id="([^"]*)"')
TAG = re.compile(r"<[^>]*>")

_HREF = re.compile(r'<a [^>]*?(?<= )href="([^"]*)"')
_BLOCK_EDGE = re.compile(
    r"</?(?:p|div|section|blockquote|pre|[hb]r|h[1-6]|li|d[dt]|t[dhr]|caption|details|summary|figcaption)\b[^>]*>"
)
_IMAGE_ALT = re.compile(r'<img\b[^>]*? alt="([^"]*)"[^>]*>')
_FOOTNOTE_MARK = re.compile(r'<a [^>]*class="footnote-backref".*?</a>|<sup class="footnote-ref">.*?</sup>', re.S)
_NUMBERING = re.compile(r"\A\[?(?:[a-z]{2,5}[-_ #]?)?\d+(?:[-.]\d+)*\]?(?:\s*[-.:)–—]\s*|\s+)")


@dataclass(frozen=True)
class Heading:
    level: int
    id: str
    text: str


def outline(html: str) -> list[Heading]:
    """The headings that can be linked to, in order."""
    return [
        Heading(int(level), unescape(anchor[1]), text)
        for level, attributes, content in HEADING.findall(html)
        if (anchor := ID.search(attributes)) and (text := _one_line(content))
    ]


def links(html: str) -> tuple[str, ...]:
    """Each link's target once, in order, without the links that footnotes bring."""
    return tuple(dict.fromkeys(unescape(href) for href in _HREF.findall(_FOOTNOTE_MARK.sub("", html)) if href))


def plain_text(html: str) -> str:
    """What a reader sees, one block to a line. An image counts as its description."""
    html = _IMAGE_ALT.sub(r" \1 ", _FOOTNOTE_MARK.sub("", html))
    text = unescape(TAG.sub("", _BLOCK_EDGE.sub("\n", html)))
    return "\n".join(filter(None, map(str.strip, text.split("\n"))))


def without_leading_title(html: str, title: str) -> str:
    """Drop an opening h1 that only repeats the title, with or without a number such as "4." or "ADR-004:"."""
    first = HEADING.match(html.lstrip())
    if not first or first[1] != "1":
        return html
    heading, title = _comparable(_one_line(first[3])), _comparable(title)
    if title not in (heading, _NUMBERING.sub("", heading)) and heading != _NUMBERING.sub("", title):
        return html
    return first.string[first.end() :].lstrip()


def _one_line(html: str) -> str:
    return " ".join(plain_text(html).split())


def _comparable(title: str) -> str:
    return " ".join(re.sub("[`*]", "", unicodedata.normalize("NFKC", title)).casefold().split())
