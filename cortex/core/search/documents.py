"""A document as a tsvector literal.

PostgreSQL keeps positions up to 16,383, and 255 of them for a lexeme, so on its own it misses phrases late in a long
text. Wherever a word's position is lost we index the word paired with each neighbour, and phrase queries fall back
on those pairs.
"""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Sequence
from zlib import crc32

from cortex.core.search.tokens import MAX_WORD_CHARACTERS, lexeme, words

# Raise this whenever the same text would give another vector, so that stored vectors are rebuilt.
INDEX_VERSION = 1

HAS_PAIRS = "~"
_LAST_POSITION = 16_383
_POSITIONS_PER_LEXEME = 255
_MAX_BYTES = 1_040_000  # PostgreSQL refuses a vector of 1 MiB


def pair(first: str, second: str) -> str:
    """A lexeme for two neighbours, hashed so that 100,000 of them fit in a vector."""
    return "~" + b64encode(crc32(f"{first} {second}".encode()).to_bytes(4))[:5].decode()


def document_vector(*, title: str, labels: Sequence[str], summary: str, body: str, files: Sequence[str] = ()) -> str:
    """A literal for `%s::tsvector`, from plain text. The weights are A, B, C and D, in the order of the arguments.

    A word of `files` counts at most as one late mention in the body, however often it occurs.
    """
    positions: defaultdict[str, list[str]] = defaultdict(list)
    pairs: dict[str, None] = {}
    position = 0
    fields = [("A", title), *(("B", label) for label in labels), ("C", summary), ("", body)]
    for index, (weight, text) in enumerate([*fields, *(("", text) for text in files)]):
        if index == len(fields):
            position = _LAST_POSITION
        previous, previous_lost = "", False
        for word in words(text):
            position += 1
            current = lexeme(word)
            seen = positions[current]
            lost = position >= _LAST_POSITION - 1 or len(seen) >= _POSITIONS_PER_LEXEME
            if not lost:
                seen.append(f"{position}{weight}")
                if weight in ("A", "B") and word != current:  # "runni" is a prefix of "running" but not of "run"
                    positions[word[:MAX_WORD_CHARACTERS]].append(seen[-1])
            elif not seen:
                seen.append(f"{_LAST_POSITION}{weight}")
            if previous and (lost or previous_lost):
                pairs[pair(previous, current)] = None
            previous, previous_lost = current, lost
        position += 1  # A phrase never runs from one field into the next.
    return _literal(positions, [HAS_PAIRS, *pairs] if pairs else [])


def _literal(positions: dict[str, list[str]], pairs: list[str]) -> str:
    entries = []
    room = _MAX_BYTES
    for name, places in positions.items():
        room -= len(name.encode()) + 3 + 2 * len(places)
        if room < 0:
            break
        entries.append(f"'{name}':{','.join(places)}")
    entries += (f"'{name}'" for name in pairs[: max(room, 0) // len(pair("", ""))])
    return " ".join(entries)
