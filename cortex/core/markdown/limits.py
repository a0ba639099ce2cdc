"""Quick refusals for text that would take seconds to sanitise: nh3's time grows with the square of the depth."""

import re

from cortex.core.errors import Code, DomainError, invalid
from cortex.core.markdown.sanitising import TAGS

MAX_SOURCE_CHARACTERS = 1_000_000
MAX_HTML_BYTES = 2_000_000
MAX_ELEMENTS = 50_000
MAX_HEADINGS = 5_000
MAX_DEPTH = 100

# Every branch also matches at the end of the text, so an unclosed comment or tag is scanned only once.
_MARKUP = re.compile(
    r"<!--(?:-?>|.*?(?:--!?>|\Z))|<(?:[!?]|/(?![a-zA-Z]))[^>]*+>?"
    r"""|<(/?)([a-zA-Z][^ \t\n\f/>]*+)((?:[^>=]++|=[ \t\n\f]*+(?:"[^"]*+"?|'[^']*+'?|[^ \t\n\f>]*+))*+)>?""",
    re.S,
)

_HEADING = re.compile(r"<[hH][1-6]")
_VOID = {"br", "hr", "img", "input", "wbr"}
_FORMATTING = {"a", "b", "code", "em", "i", "s", "small", "strike", "strong", "tt"}
_TABLE_PARTS = {"table", "caption", "thead", "tbody", "tfoot", "tr", "td", "th"}
_BLOCKS = _TABLE_PARTS | {
    *("blockquote", "dd", "details", "div", "dl", "dt", "figcaption", "figure", "hr", "li", "ol", "p", "pre"),
    *("section", "summary", "ul", "h1", "h2", "h3", "h4", "h5", "h6"),
}
_CLOSED_BY_OPENING = {
    "p": {"p"},
    "li": {"li", "p"},
    "dt": {"dt", "dd", "p"},
    "dd": {"dt", "dd", "p"},
    "td": {"td", "th", "p"},
    "th": {"td", "th", "p"},
    "tr": {"tr", "td", "th", "p"},
}


def check_source(source: str, field: str) -> None:
    if len(source) > MAX_SOURCE_CHARACTERS:
        raise _too_large(field, f"is longer than {MAX_SOURCE_CHARACTERS:,} characters")


def within_limits(html: str, field: str) -> str:
    """The HTML without the tags that we never allow, or a refusal if its tree would be too deep or too large.

    Tags such as <svg> and <select> change how the rest is parsed. Without them, a short estimate can follow the parser.
    """
    if len(_HEADING.findall(html)) > MAX_HEADINGS:
        raise _too_large(field, f"has more than {MAX_HEADINGS:,} headings")
    tree = _TreeEstimate(len(html.encode()), field)

    def visit(markup: re.Match[str]) -> str:
        closing, name, attributes = markup.groups("")
        name = name.lower()
        if name not in TAGS:
            return "<!---->"  # Not empty, or the text on its two sides could join up into a new tag.
        if closing:
            tree.close(name)
        else:
            tree.open(name, attributes)
        return markup[0]

    return _MARKUP.sub(visit, html)


class _TreeEstimate:
    def __init__(self, size: int, field: str) -> None:
        self.size, self.field = size, field
        self.elements = 0
        self.stack: list[str] = []
        # A parser copies an unclosed <b> or <a> into every later block, which can multiply the page.
        self.unclosed: list[tuple[str, str]] = []
        self._check()

    def open(self, name: str, attributes: str) -> None:
        self.elements += 1
        if name in _CLOSED_BY_OPENING:
            while self.stack and self.stack[-1] in _CLOSED_BY_OPENING[name]:
                self.stack.pop()
        elif name == "a" and self.unclosed:
            self.close("a")
        if name not in _VOID:
            self.stack.append(name)
        if name in _FORMATTING:
            self.unclosed.append((name, attributes))
        elif self.unclosed and name in _BLOCKS:
            self._copy_unclosed()
        self._check()

    def close(self, name: str) -> None:
        if self.stack and self.stack[-1] == name:
            self.stack.pop()
        elif name in self.stack:
            index = len(self.stack) - 1 - self.stack[::-1].index(name)
            inside = self.stack[index + 1 :]
            if "table" in inside or (name not in _BLOCKS and not _BLOCKS.isdisjoint(inside)):
                return  # A parser may ignore this end tag.
            del self.stack[index:]
        elif "table" in self.stack:
            return
        if name in _FORMATTING:
            for index in reversed(range(len(self.unclosed))):
                if self.unclosed[index][0] == name:
                    del self.unclosed[index]
                    break
        elif self.unclosed:
            self._copy_unclosed()
            self._check()

    def _copy_unclosed(self) -> None:
        self.elements += len(self.unclosed)
        self.size += sum(len(attributes) for _, attributes in self.unclosed)

    def _check(self) -> None:
        if len(self.stack) > MAX_DEPTH or len(self.unclosed) > MAX_DEPTH:
            raise invalid(self.field, f"The text nests more than {MAX_DEPTH} levels deep.", "too_deep")
        if self.size > MAX_HTML_BYTES:
            raise _too_large(self.field, f"renders to more than {MAX_HTML_BYTES // 1_000_000} MB of HTML")
        if self.elements > MAX_ELEMENTS:
            raise _too_large(self.field, f"renders to more than {MAX_ELEMENTS:,} HTML elements")


def _too_large(field: str, reason: str) -> DomainError:
    message = f"The text {reason}. Split it into smaller parts, or close any HTML tags left open."
    return DomainError(Code.CONTENT_TOO_LARGE, message, field=field)
