"""Pair the labels of a table with their values, whether they run down its side or across its top."""

import re
from collections.abc import Iterator
from itertools import pairwise, takewhile
from typing import NamedTuple

from cortex.exchange.reading.dates import find_date
from cortex.exchange.reading.outline import Outline, plain
from cortex.exchange.reading.vocabulary import BUILT_IN, WORDS, kind_of, words_of

_HTML_CELL = re.compile(r"<(t[dh]|d[td])\b[^>]*>(.*?)</\1>", re.I)


class Cell(NamedTuple):
    label: str
    value: str
    line: int  # of the value
    is_whole_row: bool = False


def markdown_cells(outline: Outline, number: int, *, is_header: bool) -> Iterator[Cell]:
    cells = _split(outline.value_at(number))
    below = _split(outline.value_at(number + 2))
    if is_header and (len(cells) > 2 or all(map(kind_of, cells)) or _is_value(below[0])):
        if "|" not in outline.value_at(number + 3):  # with more rows, it lists other things
            yield from (Cell(label, value, number + 2) for label, value in zip(cells, below, strict=False))
    elif len(cells) == 4 and kind_of(cells[2]):  # two pairs side by side
        yield from (Cell(cells[0], cells[1], number), Cell(cells[2], cells[3], number))
    elif len(cells) > 1:
        yield Cell(cells[0], cells[1], number, is_whole_row=not is_header and not any(cells[2:]))


def history_cells(outline: Outline, header: int, stop: int) -> list[Cell]:
    """The dated statuses of a table whose columns name nothing else that could have a status, such as a task."""
    labels = _split(outline.value_at(header))
    kinds = [kind_of(label) for label in labels]
    others = {word for label, kind in zip(labels, kinds, strict=True) if not kind for word in words_of(label)}
    if "status" not in kinds or "date" not in kinds or {"title", "number"} & set(kinds) or others - WORDS["history"]:
        return []
    status, date = kinds.index("status"), kinds.index("date")
    lines = takewhile(lambda line: "|" in outline.value_at(line), range(header + 2, stop))
    rows = ((line, _split(outline.value_at(line))) for line in lines)
    return [
        Cell(labels[status], f"{row[status]} ({row[date]})", line) for line, row in rows if len(row) > max(status, date)
    ]


def html_cells(outline: Outline, number: int) -> Iterator[Cell]:
    """`<th>Status</th><td>Accepted</td>`, or the same with `<dt>` and `<dd>`, on one line or two."""
    cells = [(line, match) for line in (number, number + 1) for match in _HTML_CELL.finditer(outline.value_at(line))]
    for (start, label), (line, value) in pairwise(cells):
        if start == number and value[1].lower() in ("td", "dd") and not kind_of(value[2]):
            yield Cell(label[2], value[2].strip(), line)


def _is_value(cell: str) -> bool:
    return not kind_of(cell) and bool(BUILT_IN.meaning_of(plain(cell)) or find_date(cell))


def _split(row: str) -> list[str]:
    return [cell.strip() for cell in re.split(r"(?<!\\)\|", row.removeprefix("|").removesuffix("|"))]
