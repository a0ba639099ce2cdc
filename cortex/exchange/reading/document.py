"""Read one Markdown file, as far as that is possible without the rest of its folder."""

import hashlib
import html
import re
from dataclasses import dataclass
from pathlib import PurePosixPath

from cortex.exchange.reading.banners import banner_fields, without_mark
from cortex.exchange.reading.claims import Claim, find_claims
from cortex.exchange.reading.dates import WrittenDate, find_date
from cortex.exchange.reading.fields import Field, find_fields, kind_with, with_opening_boxes
from cortex.exchange.reading.front_matter import split_front_matter
from cortex.exchange.reading.kinds import is_record_in_own_folder, why_no_record
from cortex.exchange.reading.names import FileName, folder_name, is_generic, read_name, split_title, title_heading
from cortex.exchange.reading.outline import Heading, Outline, outline_of, plain
from cortex.exchange.reading.records import SO_A_DRAFT, LeftOut, Record, Unreadable
from cortex.exchange.reading.statuses import (
    StatedStatus,
    read_status,
    status_before_the_end,
    status_fields,
    with_banners,
)
from cortex.exchange.reading.vocabulary import BUILT_IN, WORDS, StatusWords, says_nothing, words_of

MAX_LINES = 20_000


@dataclass
class Document:
    record: Record
    outline: Outline
    heading: Heading | None  # the one that the title repeats
    fields: list[Field]
    statuses: list[Field]
    claims: list[Claim]
    date: WrittenDate | None
    name_date: WrittenDate | None
    review_by: WrittenDate | None


def read_document(
    file: str, text: str, default_status: str | None, words: StatusWords = BUILT_IN
) -> Document | LeftOut:
    if not text.strip():
        return LeftOut(file, "an empty file")
    if text.count("\n") > MAX_LINES:
        raise Unreadable(f"it has more than {MAX_LINES:,} lines")
    front, markdown = split_front_matter(_tidied(text))
    outline = outline_of(markdown)
    fields = [Field(_kind_of_key(key, value, words), key, [(-1, value)]) for key, value in front.pairs]
    heading = title_heading(outline, next(iter(_texts(fields, "title")), None))
    outline = with_opening_boxes(outline, heading)
    fields += find_fields(outline, heading)
    name = read_name(file)

    titles = [*([heading.text] if heading else []), *(text.split("\n")[0] for text in _texts(fields, "title"))]
    number, title = split_title(titles[0], name.number) if titles else (None, "")
    statuses = with_banners(status_fields(fields, words), banner_fields(outline, heading, title, words), words)
    status, disagreeing = read_status(statuses, words)
    has_status = bool(status and status.meaning)
    if has_status and is_record_in_own_folder(file, name, outline):
        name = folder_name(file)
    has_blank_date = any("yyyy" in text.lower() for text in _texts(fields, "date") + _texts(fields, "created"))
    if reason := why_no_record(file, name, title, outline, has_status=has_status, has_blank_date=has_blank_date):
        return LeftOut(file, reason)

    record = Record(file, hashlib.sha256(text.encode()).hexdigest(), title)
    if front.warning:
        record.warn(front.warning)
    _set_title(record, name, titles)
    if (unmarked := without_mark(record.title, status.meaning if status else None, words)) != record.title:
        behind_mark, rest = split_title(unmarked, name.number)  # "[Draft] ADR-2: …"
        if behind_mark is not None and number is None and rest:
            number, unmarked = behind_mark, rest
        record.title = unmarked
    _set_number(record, name, number, fields)
    _set_status(record, status, disagreeing, default_status)
    if record.status == "superseded":
        record.status_until_superseded = status_before_the_end(statuses, words)
    record.deciders = _items(_texts(fields, "deciders"), r"[,;\n]|\s(?:and|&|und|et|y)\s|\s(?=@)")
    folders = [part for part in PurePosixPath(file).parent.parts if _names_a_subject(part, name)]
    record.tags = _items([*_texts(fields, "tags"), *folders], r"[,;\n]|\s(?=#)")
    claims = find_claims(outline, fields, statuses)
    date = _date(record, fields, status, name)
    return Document(record, outline, heading, fields, statuses, claims, date, name.date, _first(fields, "review_by"))


def _kind_of_key(key: str, value: str, words: StatusWords) -> str:
    if key.lower() in WORDS["maybe_status"] and words.meaning_of(value):
        return "status"
    return kind_with(key, value) or "other"


def _tidied(text: str) -> str:
    """Drop colour codes pasted from a terminal, and mend the no-break space that macOS types after a `#`."""
    return re.sub(r"(?m)^(#{1,6}|[*+-]|[\w-]+:)\u00a0", r"\1 ", re.sub(r"\x1b\[[\d;]*m", "", text))


def _names_a_subject(folder: str, name: FileName) -> bool:
    """Unlike `network/`, `docs/adr/` says nothing about a record."""
    return folder != name.stem and not set(words_of(folder)) <= WORDS["containers"]


def _texts(fields: list[Field], kind: str) -> list[str]:
    return [field.text for field in fields if field.kind == kind and field.is_prominent and field.text]


def _first(fields: list[Field], kind: str) -> WrittenDate | None:
    return next(filter(None, (find_date(plain(text)) for text in _texts(fields, kind))), None)


def _set_title(record: Record, name: FileName, written: list[str]) -> None:
    titles = [split_title(text, name.number)[1] for text in written]
    record.title = next((title for title in titles if title and not is_generic(title)), "")
    if not record.title:
        record.title = name.slug[:1].upper() + name.slug[1:] or next(filter(None, titles), name.stem)
        record.warn("It has no title of its own, so the file's name is used.")


def _set_number(record: Record, name: FileName, in_title: int | None, fields: list[Field]) -> None:
    labelled = (re.fullmatch(r"(?:adr\W?)?(\d{1,6})", plain(text), re.I) for text in _texts(fields, "number"))
    stated = [name.number, in_title, *(int(match[1]) for match in labelled if match)]
    record.number = next((number for number in stated if number is not None), None)
    if in_title is not None and in_title != record.number:
        record.warn(f"The file's name says number {record.number} and its title {in_title}. The name's is used.")


def _set_status(record: Record, status: StatedStatus | None, others: list[StatedStatus], default: str | None) -> None:
    if status is None:
        record.status = default or "draft"
        if not default:
            record.warn(f"It states no status, {SO_A_DRAFT}")
        return
    record.source_status = status.text[:200]
    record.is_rejected = status.meaning == "rejected"
    record.status = "deprecated" if record.is_rejected else status.meaning or "draft"
    if not status.meaning:
        record.warn(f"The status “{record.source_status}” is not known, {SO_A_DRAFT}")
    for other in others:
        record.warn(f"It states both “{record.source_status}” and “{other.text[:200]}”. The first is used.")


def _date(record: Record, fields: list[Field], status: StatedStatus | None, name: FileName) -> WrittenDate | None:
    stated = _first(fields, "date")
    if not stated and (texts := [text for text in _texts(fields, "date") if not says_nothing(text)]):
        record.warn(f"“{plain(texts[0])[:60]}” is not a full date with a four-digit year.")
    # The day on which a record was retired is not the day on which it was decided.
    decided = status.date if status and status.meaning not in ("superseded", "deprecated") else None
    if date := stated or decided or _first(fields, "created") or name.date or _first(fields, "modified"):
        return date
    elsewhere = [field for field in fields if field.kind == "date" and not field.is_prominent]
    if len(elsewhere) == 1 and (date := find_date(plain(elsewhere[0].text))):  # such as a footer
        return date
    logged = [find_date(line) for text in _texts(fields, "changelog") for line in text.split("\n")]
    return max(filter(None, logged), key=lambda date: str(date.settle(None) or ""), default=None)


def _items(texts: list[str], separator: str) -> list[str]:
    texts = [text for text in texts if not re.fullmatch(r"\{.*\}|\[[^\],]* [^\],]* [^\],]*\]", text)]  # unfilled
    texts = [re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), text) for text in texts]  # before ";" splits
    items = (plain(item).strip("*+-#[]\"' ") for text in texts for item in re.split(separator, text))
    return list(dict.fromkeys(item for item in items if words_of(item) and not says_nothing(item)))
