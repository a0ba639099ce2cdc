"""The passage of a text that best shows why it matched."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from rapidfuzz.distance import Prefix

from cortex.core.search.queries import Query, Term
from cortex.core.search.tokens import LETTER, WORD, fold, lexeme

_CANDIDATES_PER_TERM = 200
_HITS_PER_TERM = 8
_STRIDE = 256
_INSIDE_A_WORD = re.compile(f"(?<={LETTER})(?<!adr){LETTER}")


@dataclass(frozen=True)
class Fragment:
    text: str
    is_match: bool


def snippet(text: str, query: Query, length: int = 220) -> list[Fragment]:
    """At most `length` characters of plain text, with an ellipsis where it was cut. The caller escapes them."""
    start = 0
    if len(text) > length:
        start = _best_start(text, query, length)
    end = start + length
    if end < len(text) and (space := text.rfind(" ", end - length // 8, end + 1)) > start:
        end = space
    passage = " ".join(text[start:end].split())
    return _marked(("… " if start else "") + passage + (" …" if end < len(text) else ""), query)


def _best_start(text: str, query: Query, length: int) -> int:
    folded = fold(text)
    limit = _HITS_PER_TERM if len(query.terms) > 1 else 1
    hits = sorted((*span, index) for index, term in enumerate(query.terms) for span in _find(folded, term, limit))
    if not hits:
        return 0
    lead = length // 4
    reach = length - lead - length // 8
    best = max(
        hits, key=lambda hit: len({term for start, end, term in hits if hit[0] <= start and end <= hit[0] + reach})
    )
    offset = best[0] if len(folded) == len(text) else _unfolded_offset(text, best[0])
    start = min(offset - lead, len(text) - length)
    if start <= 0:
        return 0
    return text.find(" ", start - 1, min(offset, start + lead)) + 1 or start


def _unfolded_offset(text: str, folded_offset: int) -> int:
    """Folding changes lengths ("ß" becomes "ss"), so walk to the place in strides, then by character."""
    offset = 0
    for stride in (_STRIDE, 16, 1):
        while offset < len(text) and (size := len(fold(text[offset : offset + stride]))) <= folded_offset:
            folded_offset -= size
            offset += stride
    return offset


def _marked(passage: str, query: Query) -> list[Fragment]:
    origins: range | list[int]
    if passage.isascii() or passage.replace("…", "").isascii():
        folded, origins = passage.lower(), range(len(passage) + 1)
    else:
        pieces = list(map(_fold_character, passage))
        folded = "".join(pieces)
        origins = [*(index for index, piece in enumerate(pieces) for _ in piece), len(passage)]
    fragments = []
    done = 0
    for first, last in sorted(span for term in query.terms for span in _find(folded, term, len(folded))):
        start, end = max(origins[first], done), max(origins[last], origins[last - 1] + 1)
        if end > done:
            fragments += [Fragment(passage[done:start], False), Fragment(passage[start:end], True)]
            done = end
    return [fragment for fragment in (*fragments, Fragment(passage[done:], False)) if fragment.text]


_fold_character = lru_cache(maxsize=10_000)(fold)


def _find(folded: str, term: Term, limit: int) -> Iterator[tuple[int, int]]:
    """Spans of a term. A substring search proposes places, which is far quicker than stemming every word."""
    needle, lexemes = _needle(term)
    start = -1
    for _ in range(_CANDIDATES_PER_TERM * len(lexemes)):
        start = folded.find(needle, start + 1)
        if start < 0 or not limit:
            return
        first = start
        while needle.isdigit() and first and folded[first - 1] == "0":
            first -= 1
        if not _INSIDE_A_WORD.match(folded, first) and (end := _end_of_match(folded, first, term, lexemes)):
            limit -= 1
            yield first, end


@lru_cache(maxsize=256)
def _needle(term: Term) -> tuple[str, tuple[str, ...]]:
    """How every form of the term's first word begins: "polic" for "policy" and "policies"."""
    word, stem = term.words[0], term.lexemes[0]
    if word.isdigit():
        return stem, term.lexemes
    shared = word[: Prefix.similarity(word, stem)]
    return (shared[:-1] if len(shared) > 2 and shared[-1] in "eiy" else shared or word), term.lexemes


def _end_of_match(folded: str, start: int, term: Term, lexemes: tuple[str, ...]) -> int | None:
    end = start
    for index, expected in enumerate(lexemes, 1):
        word = WORD.search(folded, end)
        if not word:
            return None
        found, typed = lexeme(word[1]), term.words[-1]
        completes = term.unfinished and index == len(lexemes) and (word[1].startswith(typed) or found.startswith(typed))
        if not completes and found != expected:
            return None
        end = word.end()
    return end
