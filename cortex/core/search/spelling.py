"""Corrections for a misspelt word, drawn from titles."""

from collections.abc import Iterable
from itertools import combinations

from rapidfuzz import process
from rapidfuzz.distance import OSA

from cortex.core.search.tokens import fold, words

_SHORTEST = 3
_LONG_ENOUGH_FOR_TWO_SLIPS = 7
_KEY_LETTERS = 6


def title_words(title: str) -> set[str]:
    """The folded words of a title that are worth offering as a correction."""
    return {word for word in words(title) if len(word) >= _SHORTEST and word.isalpha()}


def spelling_keys(word: str) -> list[str]:
    """A folded word's beginning, less a letter or two. A word and its correction always share one of these."""
    start = word[:_KEY_LETTERS]
    slips = 2 if len(word) >= _LONG_ENOUGH_FOR_TWO_SLIPS - 2 else 1
    return sorted({"".join(kept) for lost in range(slips + 1) for kept in combinations(start, len(start) - lost)})


def closest_word(word: str, candidates: Iterable[str]) -> str | None:
    """The candidate within a slip or two of `word`. None if there is none, or if `word` is itself a candidate."""
    word = fold(word)
    if len(word) < _SHORTEST or not word.isalpha():
        return None
    slips = 2 if len(word) >= _LONG_ENOUGH_FOR_TWO_SLIPS else 1
    # Sorted, so that a tie has the same winner every time.
    best = process.extractOne(word, sorted(candidates), scorer=OSA.distance, score_cutoff=slips)
    return best[0] if best and best[0] != word else None
