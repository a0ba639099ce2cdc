"""Line up two sequences in bounded time and memory.

rapidfuzz finds a longest common subsequence, but needs a bit for every pair of items: over a gigabyte for two texts
of 100,000. Larger inputs are first cut at passages that occur once on each side, and what is still too large is
compared only if its sides are close. The result is always a true diff, though then not always the shortest.
"""

from bisect import bisect_left
from collections.abc import Hashable, Iterator, Sequence
from math import isqrt
from typing import NamedTuple

from rapidfuzz.distance import Indel, Levenshtein, Postfix, Prefix

_MAX_PAIRS = 16_000_000
_MAX_EDITS = 1_000
_PASSAGE = 4
_ITEMS_BETWEEN_CUTS = 200


class Run(NamedTuple):
    """A stretch that is the same on both sides, or else `old` was replaced by `new` (either may be empty)."""

    same: bool
    old: slice
    new: slice


def align(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Run]:
    """Runs that cover both sequences in order, alternately the same and changed."""
    # rapidfuzz compares hashes, which can collide; small numbers can't.
    numbers: dict[Hashable, int] = {}
    a, b = ([numbers.setdefault(item, len(numbers)) for item in side] for side in (old, new))
    runs: list[Run] = []
    i = j = 0
    for x, y, size in _matches(a, b, 0, 0, use_landmarks=True):
        if not size:
            continue
        if (x, y) != (i, j):
            runs.append(Run(False, slice(i, x), slice(j, y)))
        i, j = x + size, y + size
        if runs and runs[-1].same:
            _, before_old, before_new = runs.pop()
            x, y = before_old.start, before_new.start
        runs.append(Run(True, slice(x, i), slice(y, j)))
    if (i, j) != (len(a), len(b)):
        runs.append(Run(False, slice(i, len(a)), slice(j, len(b))))
    return runs


def _matches(a: list[int], b: list[int], i: int, j: int, *, use_landmarks: bool) -> Iterator[tuple[int, int, int]]:
    """Matching blocks as (start in old, start in new, size), for slices that begin at `i` and `j`."""
    if len(a) * len(b) <= _MAX_PAIRS:
        for block in Indel.editops(a, b).as_matching_blocks():
            yield i + block.a, j + block.b, block.size
        return
    head = Prefix.similarity(a, b)
    tail = Postfix.similarity(a[head:], b[head:])
    yield i, j, head
    a, b, i, j = a[head : len(a) - tail], b[head : len(b) - tail], i + head, j + head
    if use_landmarks:
        x = y = 0
        for next_x, next_y in (*_landmarks(a, b), (len(a), len(b))):
            yield from _matches(a[x:next_x], b[y:next_y], i + x, j + y, use_landmarks=False)
            x, y = next_x, next_y
    elif len(a) * len(b) <= _MAX_PAIRS:
        yield from _matches(a, b, i, j, use_landmarks=False)
    elif Levenshtein.distance(a, b, score_cutoff=_MAX_EDITS) <= _MAX_EDITS:
        for block in Levenshtein.editops(a, b, score_hint=_MAX_EDITS).as_matching_blocks():
            yield i + block.a, j + block.b, block.size
    yield i + len(a), j + len(b), tail


def _landmarks(a: list[int], b: list[int]) -> list[tuple[int, int]]:
    """Of the passages that occur once on each side, the longest chain that is in the same order on both."""
    in_new = _unique_passages(b)
    ends: list[int] = []
    chain_tips: list[tuple[int, int]] = []
    before: dict[tuple[int, int], tuple[int, int] | None] = {}
    for passage, x in _unique_passages(a).items():
        if x < 0 or (y := in_new.get(passage, -1)) < 0:
            continue
        size = bisect_left(ends, y)
        before[x, y] = chain_tips[size - 1] if size else None
        ends[size : size + 1], chain_tips[size : size + 1] = [y], [(x, y)]
    if len(chain_tips) < 3 * isqrt(len(before)):  # Chance alone gives a chain of twice the square root.
        return []
    chain: list[tuple[int, int]] = []
    point = chain_tips[-1] if chain_tips else None
    while point:
        if not chain or chain[-1][0] - point[0] >= _ITEMS_BETWEEN_CUTS or before[point] is None:
            chain.append(point)
        point = before[point]
    return chain[::-1]


def _unique_passages(items: list[int]) -> dict[tuple[int, ...], int]:
    """Where each passage starts, or -1 if it occurs more than once."""
    starts: dict[tuple[int, ...], int] = {}
    for start, passage in enumerate(zip(*(items[offset:] for offset in range(_PASSAGE)), strict=False)):
        starts[passage] = -1 if passage in starts else start
    return starts
