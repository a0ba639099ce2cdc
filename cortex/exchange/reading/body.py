"""The text to store: everything the author wrote, less the title, status and dates that the page shows itself."""

import re
from itertools import takewhile

from cortex.exchange.reading.callouts import with_callouts_as_alerts
from cortex.exchange.reading.dates import find_date, without_date
from cortex.exchange.reading.fields import TABLE_RULE, Field
from cortex.exchange.reading.names import split_title
from cortex.exchange.reading.outline import OPENS_A_BOX, Heading, Outline, plain
from cortex.exchange.reading.records import Record
from cortex.exchange.reading.statuses import status_in
from cortex.exchange.reading.vocabulary import WORDS, StatusWords, words_of

PAST_STATUS = "Status in the source file"

_SEPARATOR = r"(?:\s[|·•]\s|<br ?/?>|\s)"


def body_of(
    record: Record,
    outline: Outline,
    title: Heading | None,
    fields: list[Field],
    statuses: list[Field],
    spent: set[int],
    words: StatusWords,
) -> str:
    """`spent` holds the lines that only name a successor to which the record is now linked."""
    lines: dict[int, str] = dict(enumerate(outline.lines))
    gone = set(title.lines if title else ())
    notes = []
    for field in fields:
        if field.lines and field.is_prominent and _is_shown_by_page(field, record):
            _remove(field, lines, gone)
    for field in sorted(statuses, key=lambda field: bool(field.section)):  # a section after the lines inside it
        if not field.label:
            _date_banner(field, lines, gone)
            continue
        status = status_in(field, words)
        said = {status.line} if status and status.is_bare and len(field.values) == 1 else set()
        if field.section and status and status.is_bare and not status.date:
            said = {status.line} if status.line == field.values[0][0] else set()
        left = [number for number, _ in field.values if number not in said | spent]
        if not field.lines:
            notes += [(PAST_STATUS, field.text)] if left and status else []
            continue
        if field.owns_line:
            gone |= {number for number, _ in field.values} - set(left)
        has_more = any(outline.lines[number].strip() for number in field.section if number not in gone)
        if not left and not has_more and (field.owns_line or field.markup):
            _remove(field, lines, gone)
        else:
            _relabel(field, lines)

    notes += [(field.label, field.text) for field in fields if not field.lines and _is_worth_keeping(field)]
    preface = [f"- **{_as_label(label)}:** {' '.join(text.split())}" for label, text in notes]
    text = with_callouts_as_alerts(
        _joined(lines, gone | _emptied_tables(outline, gone) | _emptied_boxes(outline, gone))
    )
    return "\n\n".join(part for part in ("\n".join(preface), text) if part)


def _is_shown_by_page(field: Field, record: Record) -> bool:
    if field.kind == "title":
        return len(field.values) == 1 and split_title(field.text, record.number)[1] == record.title
    shown = {"date": record.date, "review_by": record.review_by}.get(field.kind)
    if not shown or len(field.values) != 1 or "](" in field.text:
        return False
    text = plain(field.text)
    date = find_date(text)
    is_bare = not words_of(without_date(text)) and not re.search(r"\d:\d", text) and "~~" not in field.text
    return bool(date and is_bare and shown in (date.day_first, date.month_first))


def _remove(field: Field, lines: dict[int, str], gone: set[int]) -> None:
    start = field.lines.start
    if field.owns_line:
        gone.update(field.lines, (number for number, _ in field.values))
    elif field.markup:
        opening = re.match(r"[\s>]*(?:[*+-]\s+)?", lines[start])
        prefix = opening[0] if opening else ""
        markup = re.escape(field.markup.removeprefix(prefix).strip())
        rest = lines[start].removeprefix(prefix)
        lines[start] = prefix + re.sub(rf"{_SEPARATOR}{{1,3}}{markup}|{markup}{_SEPARATOR}*", "", rest, count=1)
        if not words_of(lines[start]):
            gone.add(start)


def _relabel(field: Field, lines: dict[int, str]) -> None:
    start = field.lines.start
    if "shields.io" in field.markup:
        lines[start] = lines[start].replace(field.markup, f"**{PAST_STATUS}:** {field.text}", 1)
    elif name := re.search(r"[^\W\d_]+(?:[ _][^\W\d_]+)*", re.sub(r"<[^>]*>", "", field.label)):
        lines[start] = lines[start].replace(name[0], PAST_STATUS, 1)


def _date_banner(field: Field, lines: dict[int, str], gone: set[int]) -> None:
    """A banner of one word would go on saying it after the status has changed."""
    number, wording = field.values[0]
    if number >= 0 and words_of(lines[number]) == words_of(wording):
        gone.add(number)


def _emptied_tables(outline: Outline, gone: set[int]) -> set[int]:
    """The headers of tables that have lost all their rows."""
    emptied = set()
    for first in gone:
        if first >= 2 and TABLE_RULE.fullmatch(outline.prose[first - 1]):
            after = next(number for number in range(first, len(outline.lines) + 1) if number not in gone)
            has_rows = after < len(outline.lines) and "|" in outline.lines[after]
            if not has_rows and set(words_of(outline.lines[first - 2])) <= WORDS["columns"]:
                emptied |= {first - 2, first - 1}
    return emptied


def _emptied_boxes(outline: Outline, gone: set[int]) -> set[int]:
    """The first lines of untitled MkDocs admonitions that held only metadata."""
    emptied = set()
    for start, line in enumerate(outline.prose[: max(gone, default=0)]):
        if OPENS_A_BOX.match(line) and '"' not in line:
            below = (number for number in range(start + 1, len(outline.lines)) if outline.lines[number].strip())
            inside = set(takewhile(lambda number: outline.lines[number].startswith("    "), below))
            if inside and inside <= gone:
                emptied.add(start)
    return emptied


def _joined(lines: dict[int, str], gone: set[int]) -> str:
    kept: list[str] = []
    for number, line in lines.items():
        is_gap = not line.strip() and (not kept or (number - 1 in gone and not kept[-1].strip()))
        is_leading_rule = not kept and bool(gone) and line.strip() == "---"  # it set the metadata apart
        if number not in gone and not is_gap and not is_leading_rule:
            kept.append(line)
    return "\n".join(kept).rstrip()


def _is_worth_keeping(field: Field) -> bool:
    """People, links and sentences in front matter are content; `layout: default` is for a site generator."""
    if field.kind in ("status", "title", "tags") or not field.text or field.text.startswith("{"):
        return False
    return field.kind in ("deciders", "people") or "://" in field.text or len(field.text.split()) > 3


def _as_label(key: str) -> str:
    return re.sub("[_-]", " ", key).capitalize()
