"""Read every file of a folder, then settle what only the whole folder can: dates, numbers, links, supersession."""

import posixpath
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from cortex.core.text import NotText, decode_text
from cortex.exchange.reading.body import body_of
from cortex.exchange.reading.dates import usual_order
from cortex.exchange.reading.document import Document, read_document
from cortex.exchange.reading.files import list_files, load, printable
from cortex.exchange.reading.links import MARKDOWN_SUFFIXES, Directory, path_of, rewrite_links
from cortex.exchange.reading.records import LeftOut, Reading, Record, Unreadable
from cortex.exchange.reading.supersession import link_successors
from cortex.exchange.reading.vocabulary import StatusWords

# Yields the items that it is given, and may show how far the caller has got.
Progress = Callable[[Sequence[Any], str], Iterable[Any]]


def quietly(items: Sequence[Any], description: str) -> Iterable[Any]:
    return items


def read_folder(
    path: Path,
    *,
    default_status: str | None = None,
    status_map: Mapping[str, str] | None = None,
    progress: Progress = quietly,
) -> Reading:
    """Read a folder, or a single file."""
    path = path.resolve()
    reading = Reading(Path(printable(str(path if path.is_dir() else path.parent))))
    documents = []
    words = StatusWords(status_map)
    for name, file in progress(list(list_files(path, reading).items()), "Reading"):
        try:
            result = read_document(name, decode_text(load(file)), default_status, words)
        except (NotText, Unreadable) as error:
            reading.failed.append(LeftOut(name, str(error)))
            continue
        if isinstance(result, Document):
            documents.append(result)
        else:
            reading.skipped.append(result)

    reading.records = [document.record for document in documents]
    directory = Directory(reading.records)
    _settle_dates(documents)
    _report_shared_numbers(reading.records)
    link_successors(directory, {document.record.file: document.claims for document in documents})
    for document in documents:
        record = document.record
        linked = [claim for claim in document.claims if record.superseded_by_file and not claim.is_successor]
        spent = {claim.line for claim in linked if claim.fills_line and len(linked) == 1}
        record.body = body_of(
            record, document.outline, document.heading, document.fields, document.statuses, spent, words
        )
        _report_dangling_links(record, directory)
    reading.skipped.sort()
    reading.failed.sort()
    return reading


def _settle_dates(documents: list[Document]) -> None:
    order = usual_order(date for document in documents for date in (document.date, document.review_by) if date)
    for document in documents:
        record = document.record
        for attribute, written in (("date", document.date), ("review_by", document.review_by)):
            if written:
                setattr(record, attribute, written.settle(order))
                if not written.settle(order):
                    record.warn(f"“{written.text}” could have the day or the month first. Write it as YYYY-MM-DD.")
        if not record.date and document.name_date:
            record.date = document.name_date.settle(order)


def _report_shared_numbers(records: list[Record]) -> None:
    groups = defaultdict(list)
    for record in records:
        if record.number is not None:
            groups[posixpath.dirname(record.file), record.number].append(record)
    for (_, number), group in groups.items():
        for record in group if len(group) > 1 else ():
            record.warn(f"Number {number} is shared by {' and '.join(other.file for other in group[:5])}.")


def _report_dangling_links(record: Record, directory: Directory) -> None:
    def check(destination: str) -> None:
        if path_of(destination).lower().endswith(MARKDOWN_SUFFIXES) and not directory.linked(record.file, destination):
            record.warn(f"The link to {path_of(destination)} leads to no imported record.")

    rewrite_links(record.body, check)
