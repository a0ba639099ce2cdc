"""Quick refusals for text that would take seconds to sanitise: nh3's time grows with the square of the depth."""

import re

from cortex.core.errors import Code, DomainError, invalid

MAX_SOURCE_CHARACTERS = 1_000_000
MAX_HTML_BYTES = 2_000_000
MAX_ELEMENTS = 50_000
MAX_DEPTH = 100

# Every branch also matches at the end of the text, so an unclosed comment or tag is scanned only once.
_TAG = re.compile(
    r"""<!--(?:-?>|.*?(?:--!?>|\Z))|<[!?][^>]*+"""
    r"""|<(/?)([a-zA-Z][^\s/>]*+)((?:[^>=]++|=\s*+(?:"[^"]*+"?|'[^']*+'?|[^\s>]*+))*+)""",
    re.S | re.A,
)


def _names(names: str) -> frozenset[str]:
    return frozenset(names.split())


_VOID = _names("area base br col embed hr img input link meta param source track wbr")
_FORMATTING = _names("a b big code em font i nobr s small strike strong tt u")
_TABLE_PARTS = _names("table caption thead tbody tfoot tr td th")
_SCOPES = _names("table object marquee applet template")
_BLOCKS = _TABLE_PARTS | _SCOPES
_BLOCKS |= _names("blockquote center dd details div dl dt figure h1 h2 h3 h4 h5 h6 li ol p pre section summary ul")
_CLOSED_BY = {
    "p": _names("p"),
    "li": _names("li p"),
    "dt": _names("dt dd p"),
    "dd": _names("dt dd p"),
    "td": _names("td th p"),
    "th": _names("td th p"),
    "tr": _names("tr td th p"),
}


def check_source(source: str, field: str) -> None:
    if len(source) > MAX_SOURCE_CHARACTERS:
        raise _too_large(field, f"is longer than {MAX_SOURCE_CHARACTERS:,} characters")


def check_html(html: str, field: str) -> None:
    """Follow a browser's tree building closely enough to know how deep and how large the tree will be."""
    size = len(html.encode())
    _check_size(size, 0, field)
    elements = 0
    tree = _OpenElements()
    for match in _TAG.finditer(html):
        closing, name, attributes = match.groups()
        if not name:
            continue
        name = name.lower()
        if closing:
            tree.close(name)
            continue
        if name not in _VOID:
            tree.open(name, attributes)
        if len(tree.stack) + len(tree.unclosed) > MAX_DEPTH:
            raise invalid(field, f"The text nests more than {MAX_DEPTH} levels deep.", "too_deep")
        elements += 1 + len(tree.unclosed)
        size += tree.unclosed_size
        _check_size(size, elements, field)


class _OpenElements:
    def __init__(self) -> None:
        self.stack: list[tuple[str, str]] = []
        # A browser copies an unclosed <b> or <a> into every later block, which multiplies the page.
        self.unclosed: list[tuple[str, str]] = []
        self.unclosed_size = 0

    def open(self, name: str, attributes: str) -> None:
        if name in _CLOSED_BY:
            while self.stack and self.stack[-1][0] in _CLOSED_BY[name]:
                self.stack.pop()
        elif name == "a":
            self.close("a")
        self.stack.append((name, attributes))

    def close(self, name: str) -> None:
        if self.stack and self.stack[-1][0] == name:
            self.stack.pop()
            return
        barriers = _SCOPES if name in _BLOCKS else _BLOCKS
        for index in reversed(range(len(self.stack))):
            if self.stack[index][0] == name:
                if name not in _TABLE_PARTS:
                    self._carry_over(self.stack[index + 1 :])
                del self.stack[index:]
                return
            if self.stack[index][0] in barriers:
                break
        for element in reversed(self.unclosed):
            if element[0] == name:
                self.unclosed.remove(element)
                self.unclosed_size -= len(element[1])
                return

    def _carry_over(self, elements: list[tuple[str, str]]) -> None:
        for element in elements:
            # Browsers keep three identical copies at most.
            if element[0] in _FORMATTING and self.unclosed.count(element) < 3:
                self.unclosed.append(element)
                self.unclosed_size += len(element[1])


def _check_size(size: int, elements: int, field: str) -> None:
    if size > MAX_HTML_BYTES:
        raise _too_large(field, f"renders to more than {MAX_HTML_BYTES // 1_000_000} MB of HTML")
    if elements > MAX_ELEMENTS:
        raise _too_large(field, f"renders to more than {MAX_ELEMENTS:,} HTML elements")


def _too_large(field: str, reason: str) -> DomainError:
    return DomainError(Code.CONTENT_TOO_LARGE, f"The text {reason}. Split it into smaller parts.", field=field)
