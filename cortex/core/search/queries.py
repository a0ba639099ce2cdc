"""What someone typed, as tsquery literals."""

import re
from dataclasses import dataclass
from itertools import pairwise

from cortex.core.errors import invalid
from cortex.core.search.documents import HAS_PAIRS, pair
from cortex.core.search.tokens import MAX_WORD_CHARACTERS, WORD, fold, lexeme

MAX_QUERY_CHARACTERS = 500

# One hyphen excludes; two begin an option such as --dry-run. A quote that is never closed is punctuation.
_TERM = re.compile(r'((?<!\S)-(?!-))?(?:["“”„]([^"“”„]*)["“”]|([^\s"“”„,;、。]+))')
_FILLERS = {"a", "an", "and", "are", "did", "do", "does", "for", "how", "in", "is", "of", "or", "the", "to", "we"}
_FILLERS |= {"what", "which", "why", "with"}


@dataclass(frozen=True)
class Term:
    """Words that must stand together: a quoted phrase, the parts of an identifier, or just one word."""

    words: tuple[str, ...]
    unfinished: bool = False

    @property
    def lexemes(self) -> tuple[str, ...]:
        return tuple(map(lexeme, self.words))


@dataclass(frozen=True)
class Query:
    tsquery: str
    """For `@@`. Empty when there is nothing to search for."""
    title_tsquery: str
    """Those matches of `tsquery` whose wanted words are all in the title or labels."""
    rank_tsquery: str
    """For `ts_rank`, which scores every row zero when it is given `word & !other`."""
    words: tuple[str, ...]
    terms: tuple[Term, ...]
    has_exclusions: bool


def parse_query(text: str, *, prefix: bool = False, field: str = "q") -> Query:
    """With `prefix`, the last word may be unfinished. Only a text that is too long is refused."""
    if len(text) > MAX_QUERY_CHARACTERS:
        raise invalid(field, f"A search can be at most {MAX_QUERY_CHARACTERS} characters long.", "max_length")
    folded = fold(text)
    wanted, fillers, excluded = [], [], []
    for match in _TERM.finditer(folded):
        minus, phrase, bare = match.groups()
        words = tuple(WORD.findall(phrase or bare or ""))
        if not words:
            continue
        term = Term(words, unfinished=prefix and not minus and bool(bare) and match.end() == len(folded))
        if minus:
            excluded.append(term)
        elif bare in _FILLERS and not term.unfinished:
            fillers.append(term)
        else:
            wanted.append(term)
    terms = tuple(dict.fromkeys(wanted or fillers))
    exclusions = [f"!({_anywhere(term)})" for term in excluded]
    return Query(
        tsquery=" & ".join([*map(_anywhere, terms), *exclusions]),
        title_tsquery=" & ".join([*(" <-> ".join(_operands(term, "AB")) for term in terms), *exclusions]),
        rank_tsquery=" | ".join(operand for term in terms for operand in _operands(term)),
        words=tuple(word for term in terms for word in term.words),
        terms=terms,
        has_exclusions=bool(excluded),
    )


def _operands(term: Term, weights: str = "") -> list[str]:
    operands = [f"'{name}':{weights}".removesuffix(":") for name in term.lexemes]
    if term.unfinished:
        operands[-1] = f"({operands[-1]} | '{term.words[-1][:MAX_WORD_CHARACTERS]}':*{weights})"
    return operands


def _anywhere(term: Term) -> str:
    operands = _operands(term)
    if len(operands) == 1:
        return operands[0]
    neighbours = zip(pairwise(operands), pairwise(term.lexemes), strict=True)
    by_pairs = " & ".join(f"({first} <-> {second} | '{pair(*names)}')" for (first, second), names in neighbours)
    return f"({' <-> '.join(operands)} | '{HAS_PAIRS}' & {by_pairs})"
