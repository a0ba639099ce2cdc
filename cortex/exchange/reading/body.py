"""The text to store: everything the author wrote, less the title and status that the page shows itself."""

import re

from cortex.exchange.reading.fields import Field
from cortex.exchange.reading.outline import Heading, Outline
from cortex.exchange.reading.statuses import status_in
from cortex.exchange.reading.vocabulary import StatusWords

PAST_STATUS = "Status in the source file"


def body_of(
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
    for field in sorted(statuses, key=lambda field: bool(field.section)):  # a section after the lines inside it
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
        if field.owns_line and not left and not has_more:
            gone.update(field.lines)
        else:
            name = re.search(r"[^\W\d_]+(?: [^\W\d_]+)*", field.label)
            lines[field.lines.start] = lines[field.lines.start].replace(name[0] if name else "", PAST_STATUS, 1)

    notes += [(field.label, field.text) for field in fields if not field.lines and _is_worth_keeping(field)]
    preface = [f"- **{_as_label(label)}:** {' '.join(text.split())}" for label, text in notes]
    kept: list[str] = []
    for number, line in lines.items():
        is_gap = not line.strip() and (not kept or (number - 1 in gone and not kept[-1].strip()))
        if number not in gone and not is_gap:
            kept.append(line)
    return "\n\n".join(part for part in ("\n".join(preface), "\n".join(kept).rstrip()) if part)


def _is_worth_keeping(field: Field) -> bool:
    """People, links and sentences in front matter are content; `layout: default` is for a site generator."""
    if field.kind in ("status", "title", "tags") or not field.text or field.text.startswith("{"):
        return False
    return field.kind in ("deciders", "people") or "://" in field.text or len(field.text.split()) > 3


def _as_label(key: str) -> str:
    return re.sub("[_-]", " ", key).capitalize()
