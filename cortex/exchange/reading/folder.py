"""Read every file of a folder, then settle what only the whole folder can: dates, numbers, links, supersession."""

import posixpath
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from cortex.core.text import NotText, decode_text
from cortex.exchange.reading.attachments import attach_files
from cortex.exchange.reading.body import body_of
from cortex.exchange.reading.dates import usual_order
from cortex.exchange.reading.document import Document, read_document
from cortex.exchange.reading.exported import is_stored_file, read_exported
from cortex.exchange.reading.files import list_files, load, printable
from cortex.exchange.reading.links import RECORD_SUFFIXES, Directory, local_links_in, path_of, rewrite_links
from cortex.exchange.reading.records import LeftOut, Reading, Record, Unreadable
from cortex.exchange.reading.rst.files import RstFiles, is_rst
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
    files = list_files(path, reading)
    rst, read = RstFiles(files), partial(read_document, default_status=default_status, words=words)
    for name, file in progress(list(files.items()), "Reading"):
        if is_stored_file(name):
            reading.skipped.append(LeftOut(name, "an export's attachment, not a record"))
            continue
        try:
            text = decode_text(load(file))
            result = read_exported(name, text, words) or (
                rst.read(name, text, read) if is_rst(name) else read(name, text)
            )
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
        if record.is_exported:  # Its body is exact as it stands.
            continue
        linked = [claim for claim in document.claims if record.superseded_by_file and not claim.is_successor]
        spent = {claim.line for claim in linked if claim.fills_line and len(linked) == 1}
        record.body = body_of(
            record, document.outline, document.heading, document.fields, document.statuses, spent, words
        )
        _report_dangling_links(record, directory)
    attach_files(reading, path if path.is_dir() else path.parent, directory)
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
    def dangles(destination: str) -> bool:
        return path_of(destination).lower().endswith(RECORD_SUFFIXES) and not directory.linked(record.file, destination)

    def check(destination: str) -> None:
        if dangles(destination):
            record.warn(f"The link to {path_of(destination)} leads to no imported record.")

    if any(map(dangles, local_links_in(record.body))):
        rewrite_links(record.body, check)
