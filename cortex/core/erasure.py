"""Finding a text in the spellings that storage gives it, and replacing it."""

import re
from collections.abc import Collection
from html import escape
from typing import Any, Protocol, runtime_checkable
from urllib.parse import quote

from cortex.core.errors import DomainError, invalid
from cortex.core.markdown import render
from cortex.core.validation import Text

TEXT = Text(6, 5_000, multiline=True)
# Only letters, so that it stays one word in Markdown, HTML, JSON and an address.
MARK = "REDACTED"

_SHORTEST_FRAGMENT = 4


class Secret:
    def __init__(self, text: str) -> None:
        self._text = TEXT.clean("text", text.strip())
        self._pattern = re.compile(f"{re.escape(self._text)}|{_spellings(self._text)}")
        self._in_html = re.compile(_spellings(self._text, between="(?:<[^<>]*+>)*+"))
        # As a page's quoted passages hold it: without white space, and perhaps without what Markdown took as markup.
        forms = ("".join(form.split()) for form in (self._text, _as_read(self._text)))
        self._squeezed = {form for form in forms if len(form) >= _SHORTEST_FRAGMENT}

    @property
    def hint(self) -> str:
        """A few characters that every spelling has. A query asks for these, as the database may log its queries."""
        longest: str = max(re.findall("[A-Za-z0-9]+", self._text), key=len, default=self._text)
        return longest[-min(5, len(self._text) // 2) :]

    def is_in(self, value: Any) -> bool:
        """For a string, or for anything that JSON can hold."""
        if isinstance(value, dict | list):
            return any(map(self.is_in, [*value, *value.values()] if isinstance(value, dict) else value))
        return type(value) in (str, int, float) and bool(self._pattern.search(str(value)))

    def is_in_html(self, html: str) -> bool:
        return bool(self._in_html.search(html))

    def erase(self, value: Any) -> Any:
        """The result is never longer, so it fits wherever the value did."""
        if isinstance(value, dict):
            return {self.erase(key): self.erase(item) for key, item in value.items()}
        if isinstance(value, list):
            return [self.erase(item) for item in value]
        if not self.is_in(value):
            return value
        erased = self._pattern.sub(lambda match: _mark(len(match[0])), str(value))
        if self.is_in(erased):
            raise invalid("text", f"This would still be there once replaced by {MARK}. Give a longer text.")
        return erased

    def erase_across(self, *parts: str) -> list[str]:
        """For neighbouring excerpts of a page, whose edges may cut through the secret."""
        window = "".join("".join(parts).split())
        hidden: set[int] = set()
        for form in self._squeezed:
            for start in range(1 - len(form), len(window)):
                low, high = max(start, 0), min(start + len(form), len(window))
                if high - low >= _SHORTEST_FRAGMENT and window.startswith(form[low - start : high - start], low):
                    hidden.update(range(low, high))
        places = iter(range(len(window)))
        # No stored text holds a NUL.
        masked = [re.sub(r"\S", lambda char: "\0" if next(places) in hidden else char[0], part) for part in parts]
        return [self.erase(re.sub(r"\0(?:\s*\0)*", lambda run: _mark(len(run[0])), part)) for part in masked]


@runtime_checkable
class KeepsCopies(Protocol):
    """A model, in a package above the canon, that keeps copies of users' text. A redaction calls every such model."""

    @classmethod
    def erase_copies(cls, secret: Secret, owner_ids: Collection[str]) -> None:
        """`owner_ids` are those of the artifact, thread and observations that are being redacted."""


def _mark(length: int) -> str:
    return MARK if length >= len(MARK) else "X" * length


def _spellings(text: str, between: str = "") -> str:
    """Each character as typed, or escaped for HTML, Markdown, JSON or an address. Lines may be wrapped anew."""
    patterns = []
    for piece in re.findall(r"\s+|.", text):
        if piece.isspace():
            patterns.append(r"(?:\s|%20|\\[nrt])*+")
        elif piece.isascii() and piece.isalnum():
            patterns.append(piece)
        else:
            code, percent = ord(piece), quote(piece, safe="")
            forms = {piece, escape(piece), percent, percent.lower(), f"\\{piece}", f"&#{code};", f"\\u{code:04x}"}
            patterns.append(f"(?>{'|'.join(map(re.escape, sorted(forms, key=len, reverse=True)))})")
    return between.join(patterns)


def _as_read(text: str) -> str:
    try:
        return render(text).text
    except DomainError:
        return text


@runtime_checkable
class DescribesFiles(Protocol):
    """A model whose rows may hold a file's name, metadata or inline content."""

    @classmethod
    def forget_file(cls, asset_id: str, version_ids: Collection[str]) -> None: ...
