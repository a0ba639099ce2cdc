"""Word-level comparison, shared by the source and the rendered diff."""

import re
from collections.abc import Hashable, Sequence

from cortex.core.diff.alignment import Run, align
from cortex.core.search.tokens import UNSPACED

# A word, one character of a script without spaces, or one sign, each with the marks that belong to it.
_WORD = re.compile(
    rf"(?:[a-zA-Z0-9]++|[^\W{UNSPACED}]|[\u0300-\u036f\u0900-\u0963])++"
    r"|[^\S\n]++|\n"
    r"|.(?:[\ufe0f\U0001f3fb-\U0001f3ff]|\u200d.)*+"
)


def split_words(text: str) -> list[str]:
    """Pieces that join up to `text` again."""
    return _WORD.findall(text)


def align_words(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[Run]:
    """Like `align`, but a lone space doesn't split a changed passage in two."""
    runs: list[Run] = []
    for run in align(old, new):
        if not run.same and len(runs) > 1 and old[runs[-1].old] == [" "]:
            earlier = runs[-2]
            runs[-2:] = [Run(False, slice(earlier.old.start, run.old.stop), slice(earlier.new.start, run.new.stop))]
        else:
            runs.append(run)
    return runs
