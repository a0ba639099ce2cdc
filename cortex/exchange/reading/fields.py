"""Find a record's metadata in bullets, bold lines, tables and sections."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from cortex.exchange.reading.outline import MAX_VALUE_LENGTH, Heading, Outline
from cortex.exchange.reading.vocabulary import WORDS, kind_of, words_of

_LABELLED = re.compile(r"([^:：]{1,60})[:：](.*)")
_BOLD_LABEL = re.compile(r"[\s>*+-]*?(?:\*\*|__)([^*_]{1,40})(?:\*\*|__)[\s–—-]*(.*)")
_BETWEEN_FIELDS = re.compile(
    r"(?:\s[|·•]\s|<br ?/?>)(?=[\s*_]*[\w -]{1,30}[*_]*:)|\s(?=\*\*[\w -]{1,30}(?::\*\*|\*\*:))"
)
_TABLE_RULE = re.compile(r"(?=.*\|)(?=.*-)[\s|:-]+")
_LIST_ITEM = re.compile(r"\s*[*+-]\s")


@dataclass(frozen=True)
class Field:
    kind: str
    label: str
    values: list[tuple[int, str]]  # line number and Markdown; front matter is on line -1
    lines: range = range(0)  # where the label stands
    section: range = range(0)  # the lines under the label, if it is a heading
    owns_line: bool = True  # False if removing the line would take other fields or a table's header with it
    is_prominent: bool = True  # False for a line in the middle of the text

    @property
    def text(self) -> str:
        return "\n".join(value for _, value in self.values)


def find_fields(outline: Outline, title: Heading | None) -> list[Field]:
    headings = [heading for heading in outline.headings if heading != title]
    starts = [*(heading.lines.start for heading in headings), len(outline.lines)]
    fields = list(_line_fields(outline, range(starts[0]), is_prominent=True))
    trail: list[Heading] = []
    for heading, end in zip(headings, starts[1:], strict=True):
        trail = [*(parent for parent in trail if parent.level < heading.level), heading]
        if any(WORDS["asides"].intersection(words_of(step.text)) for step in trail):
            continue
        section = range(heading.lines.stop, end)
        kind = kind_of(heading.text)
        labelled = _labelled(heading.text, heading.lines)
        is_metadata = bool(labelled) or kind in ("status", "metadata", "date")
        inner = list(_line_fields(outline, section, is_prominent=is_metadata and len(trail) == 1))
        if labelled and labelled.text:
            fields.append(labelled)
        elif kind:
            taken = {number for field in inner if field.kind == kind for number in field.lines}
            values = _unwrapped([(number, _prose(outline, number)) for number in section if number not in taken])
            fields.append(Field(kind, heading.text, values, heading.lines, section, is_prominent=len(trail) == 1))
        fields += inner
    return fields


def _prose(outline: Outline, number: int) -> str:
    return outline.prose[number][:MAX_VALUE_LENGTH].strip() if 0 <= number < len(outline.prose) else ""


def _unwrapped(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Join a sentence that runs over several lines, so that its second half is not read by itself."""
    joined: list[tuple[int, str]] = []
    for number, text in lines:
        start, before = joined[-1] if joined else (number, "")
        if text[:1].islower() and " " in before and (before[-1].isalpha() or before[-1] == ","):
            joined[-1] = (start, f"{before} {text}"[:MAX_VALUE_LENGTH])
        else:
            joined.append((number, text))
    return [(number, text) for number, text in joined if text]


def _line_fields(outline: Outline, numbers: range, *, is_prominent: bool) -> Iterator[Field]:
    in_table = False
    for number in numbers:
        line, here = _prose(outline, number), range(number, number + 1)
        is_header = "|" in line and bool(_TABLE_RULE.fullmatch(_prose(outline, number + 1)))
        in_table = is_header or line.startswith("|") or (in_table and "|" in line)
        if in_table:
            if is_prominent:  # further down, a table with a Status column lists other things
                yield from _table_fields(outline, number, is_header=is_header)
            continue
        parts = [part for part in _BETWEEN_FIELDS.split(line) if words_of(part)] if ":" in line else [line]
        for part in parts:
            field = _labelled(part, here)
            if field is None and is_prominent and len(part) < 30 and (kind := kind_of(part)):
                field = Field(kind, part, [(number, "")])
            if field:
                values = field.values if field.text else _values_below(outline, number, numbers.stop)
                yield Field(field.kind, field.label, values, here, range(0), len(parts) == 1, is_prominent)


def _labelled(text: str, lines: range) -> Field | None:
    for pattern in (_LABELLED, _BOLD_LABEL):
        if (match := pattern.match(text)) and (kind := kind_of(match[1])):
            value = re.sub(r"^[*_]+(?=\s|$)|^\*\*(?!.*\*\*)", "", match[2]).strip().removesuffix("\\")
            return Field(kind, match[1], [(lines.start, value)], lines)
    return None


def _values_below(outline: Outline, label: int, stop: int) -> list[tuple[int, str]]:
    """The value of a label that stands alone: the paragraph or the nested list under it."""
    values = []
    for number in range(label + 1 if _prose(outline, label + 1) else label + 2, min(stop, label + 50)):
        line = _prose(outline, number)
        is_sibling = _LIST_ITEM.match(outline.prose[label]) and not outline.prose[number].startswith((" ", "\t"))
        if not line or is_sibling or _labelled(line, range(0)):
            break
        values.append((number, line))
    return values


def _table_fields(outline: Outline, number: int, *, is_header: bool) -> Iterator[Field]:
    cells, here = _cells(_prose(outline, number)), range(number, number + 1)
    kinds = [kind_of(cell) for cell in cells]
    if is_header and (len(cells) > 2 or all(kinds)):  # labels across the top, values in the only row below
        if "|" not in _prose(outline, number + 3):
            for kind, label, value in zip(kinds, cells, _cells(_prose(outline, number + 2)), strict=False):
                if kind:
                    yield Field(kind, label, [(number + 2, value)], here, owns_line=False)
    elif kinds[0] and len(cells) > 1:
        yield Field(kinds[0], cells[0], [(number, cells[1])], here, owns_line=not is_header and not any(cells[2:]))


def _cells(row: str) -> list[str]:
    cells = re.split(r"(?<!\\)\|", row.removeprefix("|").removesuffix("|"))
    return [cell.strip() for cell in cells]
