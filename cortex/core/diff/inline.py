"""Word-level marks within one run of inline HTML."""

import re
from html import escape, unescape
from itertools import groupby
from typing import Literal

from rapidfuzz.distance import Prefix

from cortex.core.diff.words import align_words, split_words

Change = Literal["added", "removed"]
ELEMENT: dict[Change, str] = {"added": "ins", "removed": "del"}

_TAG = re.compile(r"(<[^>]*>)")
_VOID = ("<img", "<br", "<wbr", "<input")
_TARGET = re.compile(r' (?:href|src)="([^"]*)"')


class _Words:
    """Words and images, each with the tags around it, so that new emphasis or a new link target is a change too."""

    def __init__(self, html: str, contexts: dict[tuple[str, ...], int]) -> None:
        self.words: list[str] = []
        self.tags: list[tuple[str, ...]] = []
        self.keys: list[str | tuple[int, str]] = []
        around: tuple[str, ...] = ()
        for piece in filter(None, _TAG.split(html)):
            if piece.startswith("</"):
                around = around[:-1]
            elif piece.startswith("<") and not piece.startswith(_VOID):
                around += (piece,)
            else:
                # The space keeps an image's tag apart from any word of the text.
                words = [" " + piece] if piece.startswith("<") else split_words(unescape(piece))
                context = contexts.setdefault(around, len(contexts))
                self.words += words
                self.tags += [around] * len(words)
                self.keys += [(context, word) for word in words] if around else words


def inline_diff(old_html: str, new_html: str, *, preformatted: bool) -> str:
    if not preformatted:  # Wrapping a paragraph anew changes nothing that a reader sees.
        old_html, new_html = old_html.replace("\n", " "), new_html.replace("\n", " ")
    contexts: dict[tuple[str, ...], int] = {}
    old, new = _Words(old_html, contexts), _Words(new_html, contexts)
    output = _Writer()
    for run in align_words(old.keys, new.keys):
        if run.same:
            output.write(new, run.new)
            continue
        before, after = _targets(old, run.old), _targets(new, run.new)
        # A new address looks like no change at all, so it is spelt out.
        moved = bool(before and after)
        output.write(old, run.old, "removed", [url for url in before if moved and url not in after])
        output.write(new, run.new, "added", [url for url in after if moved and url not in before])
    return output.finish()


def _targets(side: _Words, part: slice) -> dict[str, None]:
    tags = [tag for around, _ in groupby(side.tags[part]) for tag in around]
    tags += (word for word in side.words[part] if word.startswith(" <"))
    return dict.fromkeys(url for tag in dict.fromkeys(tags) for url in _TARGET.findall(tag))


class _Writer:
    """Opens and closes inline tags as they come and go. Marks sit innermost, so they never cross a tag."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self.open: tuple[str, ...] = ()

    def write(self, side: _Words, part: slice, change: Change | None = None, urls: list[str] | None = None) -> None:
        for around, words in groupby(zip(side.tags[part], side.words[part], strict=True), lambda pair: pair[0]):
            html = "".join([word[1:] if word.startswith(" <") else escape(word, quote=False) for _, word in words])
            self._move_to(around)
            self.parts.append(
                f'<{ELEMENT[change]} class="diff-{change}">{html}</{ELEMENT[change]}>' if change else html
            )
        if change and urls:
            self._move_to(())
            self.parts.append(f'<span class="diff-target diff-{change}"> ({", ".join(urls)}) </span>')

    def finish(self) -> str:
        self._move_to(())
        return "".join(self.parts)

    def _move_to(self, around: tuple[str, ...]) -> None:
        if around != self.open:
            shared = Prefix.similarity(self.open, around)
            self.parts += (f"</{tag[1:-1].partition(' ')[0]}>" for tag in reversed(self.open[shared:]))
            self.parts += around[shared:]
            self.open = around
