"""Find a record's metadata in bullets, bold lines, tables and sections."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from cortex.exchange.reading.badges import badges_in
from cortex.exchange.reading.dates import find_date
from cortex.exchange.reading.outline import MAX_VALUE_LENGTH, OPENS_A_BOX, Heading, Outline, outline_of, plain, unboxed
from cortex.exchange.reading.tables import Cell, history_cells, html_cells, markdown_cells
from cortex.exchange.reading.vocabulary import WORDS, kind_of, words_of

_LABELLED = re.compile(r"([^:：]{1,60})[:：](.*)")
_BOLD_LABEL = re.compile(r"[\s>*+-]*?(?:\*\*|__)([^*_]{1,40})(?:\*\*|__)[\s–—-]*(.*)")
_DASHED_LABEL = re.compile(r"(?:[*+-] )?(Status|Date) [-–—=] (.*)")
_BETWEEN_FIELDS = re.compile(
    r"(?:\s[|·•]\s|<br ?/?>)(?=[\s*_]*[\w -]{1,30}[*_]*\s?:)|(?<![*+>-])\s(?=\*\*[\w -]{1,30}(?::\*\*|\*\*\s?:))"
)
_NEXT_LABEL = re.compile(r"(?:(?<=[\d.,;])\s+|\s\s+)(\w+) ?:")
TABLE_RULE = re.compile(r"(?=.*\|)(?=.*-)[\s|:-]+")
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
    markup: str = ""  # its share of a line, where that can be cut out

    @property
    def text(self) -> str:
        return "\n".join(value for _, value in self.values)


def kind_with(label: str, value: str) -> str | None:
    """A label's kind, given its value: "Data" is a date in Portuguese, but seldom in English."""
    if kind := kind_of(label):
        return kind
    if len(label) < 20 and "".join(words_of(label)) in WORDS["maybe_date"] and (date := find_date(value)):
        return "date" if plain(value).lstrip("*_ ").startswith(date.text) else None
    return None


def with_opening_boxes(outline: Outline, title: Heading | None) -> Outline:
    """Count the MkDocs admonitions above the first section as prose, since metadata may stand in one."""
    end = next((heading.lines.start for heading in outline.headings if heading != title), len(outline.lines))
    if not any(map(OPENS_A_BOX.match, outline.prose[:end])):
        return outline
    prose, is_open = outline.prose.copy(), False
    inside = outline_of("\n".join(unboxed(outline.lines[:end]))).prose
    for number, (line, content) in enumerate(zip(outline.lines, inside, strict=False)):
        if OPENS_A_BOX.match(content):
            is_open = not content.startswith("=") and WORDS["asides"].isdisjoint(words_of(content))
        elif is_open and line.startswith("    ") and content.strip():
            prose[number] = content.rjust(len(line))
    return replace(outline, prose=prose)


def find_fields(outline: Outline, title: Heading | None) -> list[Field]:
    headings = [heading for heading in outline.headings if heading != title]
    starts = [*(heading.lines.start for heading in headings), len(outline.lines)]
    fields = list(_line_fields(outline, range(starts[0]), is_prominent=True))
    fields += _histories(outline, range(starts[0]))
    trail: list[Heading] = []
    for heading, end in zip(headings, starts[1:], strict=True):
        trail = [*(parent for parent in trail if parent.level < heading.level), heading]
        if any(WORDS["asides"].intersection(words_of(step.text)) for step in trail):
            continue
        section = range(heading.lines.stop, end)
        kind = kind_with(heading.text, outline.value_at(section.start) or outline.value_at(section.start + 1))
        labelled = _labelled(heading.text, heading.lines)
        # A subtitle or a summary may stand between the title and the metadata.
        is_subtitle = bool(title and not kind and heading.lines.start == title.lines.stop)
        is_opening = heading is headings[0] and (is_subtitle or " ".join(words_of(heading.text)) in WORDS["overviews"])
        is_metadata = bool(labelled) or kind in ("status", "metadata", "date") or is_opening
        inner = list(_line_fields(outline, section, is_prominent=is_metadata and len(trail) == 1))
        if labelled and labelled.text:
            fields.append(labelled)
        elif kind:
            taken = {number for field in inner if field.kind == kind for number in field.lines}
            values = _unwrapped([(number, outline.value_at(number)) for number in section if number not in taken])
            fields.append(Field(kind, heading.text, values, heading.lines, section, is_prominent=len(trail) == 1))
        fields += inner
        if kind in ("changelog", "metadata") and len(trail) == 1:
            fields += _histories(outline, section)
    return fields


def _histories(outline: Outline, numbers: range) -> Iterator[Field]:
    """Tables of dated statuses. They aren't prominent, so a plain statement of the status comes first."""
    for number in numbers[:-1]:
        if TABLE_RULE.fullmatch(outline.value_at(number + 1)) and (
            cells := history_cells(outline, number, numbers.stop)
        ):
            values = [(cell.line, cell.value) for cell in cells]
            yield Field(
                "status", cells[0].label, values, range(number, number + 1), owns_line=False, is_prominent=False
            )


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
        line, here = outline.value_at(number), range(number, number + 1)
        is_header = "|" in line and bool(TABLE_RULE.fullmatch(outline.value_at(number + 1)))
        in_table = is_header or line.startswith("|") or (in_table and "|" in line)
        if in_table:
            if is_prominent:  # further down, a table with a Status column lists other things
                yield from _cell_fields(markdown_cells(outline, number, is_header=is_header), here)
            continue
        is_other_field = "shields.io" in line and _labelled(line.partition("![")[0], here)  # "Status: ![…]"
        if (
            is_prominent
            and not is_other_field
            and (found := [*_badge_fields(line, here), *_cell_fields(html_cells(outline, number), here)])
        ):
            yield from found
            continue
        if not is_prominent and not _labelled(line, here):  # most lines of the text
            continue
        parts = _parts(line)
        for part in parts:
            field = _labelled(part, here)
            if field is None and is_prominent and len(part) < 30 and (kind := kind_of(part)):
                field = Field(kind, part, [(number, "")])
            if field:
                values = field.values if field.text else _values_below(outline, number, numbers.stop)
                markup = part if field.text else ""
                yield Field(field.kind, field.label, values, here, range(0), len(parts) == 1, is_prominent, markup)


def _labelled(text: str, lines: range) -> Field | None:
    for pattern in (_LABELLED, _BOLD_LABEL, _DASHED_LABEL):
        if (match := pattern.match(text)) and (kind := kind_with(match[1], match[2])):
            value = re.sub(r"^[*_]+(?=\s|$)|^\*\*(?!.*\*\*)", "", match[2]).strip().removesuffix("\\")
            return Field(kind, match[1], [(lines.start, value)], lines)
    return None


def _values_below(outline: Outline, label: int, stop: int) -> list[tuple[int, str]]:
    """The value of a label that stands alone: the paragraph or the nested list under it."""
    values = []
    for number in range(label + 1 if outline.value_at(label + 1) else label + 2, min(stop, label + 50)):
        line = outline.value_at(number)
        is_sibling = _LIST_ITEM.match(outline.prose[label]) and not outline.prose[number].startswith((" ", "\t"))
        is_next_term = outline.value_at(number + 1).startswith(": ") and not line.startswith(": ")
        if not line or is_sibling or is_next_term or line.startswith("#") or _labelled(line, range(0)):
            break
        values.append((number, line.removeprefix(": ").strip()))
    return values


def _cell_fields(cells: Iterable[Cell], here: range) -> Iterator[Field]:
    for cell in cells:
        if kind := kind_with(cell.label, cell.value):
            yield Field(kind, cell.label, [(cell.line, cell.value)], here, owns_line=cell.is_whole_row)


def _badge_fields(line: str, here: range) -> Iterator[Field]:
    for markup, label, value in badges_in(line):
        if kind := kind_of(label):
            yield Field(kind, label, [(here.start, value)], here, owns_line=False, markup=markup)


def _parts(line: str) -> list[str]:
    """The fields that share a line."""
    if line.count(":") + line.count("**") < 2:
        return [line]
    parts = []
    for part in filter(words_of, _BETWEEN_FIELDS.split(line)):
        colon = part.find(":")
        starts = [match.start() for match in _NEXT_LABEL.finditer(part, colon + 1) if kind_of(match[1])]
        starts = starts if kind_of(part[:colon]) in ("date", "created", "status") else []
        parts += [part[start:stop].strip() for start, stop in pairwise([0, *starts, len(part)])]
    return parts
