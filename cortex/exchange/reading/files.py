"""List and load a folder's files, within limits and without ever leaving it."""

import os
import unicodedata
from pathlib import Path

from cortex.core.errors import Code, DomainError
from cortex.exchange.reading.links import RECORD_SUFFIXES
from cortex.exchange.reading.records import LeftOut, Reading, Unreadable

MAX_FILES = 50_000
MAX_FILE_BYTES = 2 * 1024 * 1024
MAX_TOTAL_BYTES = 256 * 1024 * 1024

_ADVICE = {
    (".adoc", ".asciidoc"): "AsciiDoc, to be converted to Markdown first, for example with downdoc",
    (".docx", ".odt", ".rtf"): "a word processor's file: convert it to Markdown, for example with pandoc -t gfm",
    (".doc",): "an old Word file: save it as .docx, then convert it to Markdown, for example with pandoc -t gfm",
    (".html", ".htm"): "HTML: import its source, or convert it to Markdown first, for example with pandoc -t gfm",
    (".txt",): "plain text: if it is a record, rename it to .md or .rst",
    (".pdf",): "a PDF: import its source, or attach it to an artifact",
}


def list_files(path: Path, reading: Reading) -> dict[str, Path]:
    """The files at or under `path` that may be records, by relative name. The rest is listed, with reasons."""
    if not path.exists():
        raise DomainError(Code.VALIDATION_ERROR, f"{path} does not exist.")
    root = path if path.is_dir() else path.parent
    found: dict[str, Path] = {}
    waiting, count, size = [path], 1, 0
    while waiting:
        entry = waiting.pop()
        name = printable(entry.relative_to(root).as_posix())
        try:
            if entry.is_symlink():
                reading.skipped.append(LeftOut(name, "a symbolic link, which is never followed"))
            elif entry.is_dir():
                children = [child for child in entry.iterdir() if not _is_clutter(child.name)]
                waiting += children
                count += len(children)
            elif reason := _why_unsupported(entry):
                reading.skipped.append(LeftOut(name, reason))
            elif name in found:
                reading.failed.append(LeftOut(name, "another file's name differs from it only in its encoding"))
            else:
                found[name] = entry
                size += min(entry.stat().st_size, MAX_FILE_BYTES)
        except OSError as error:
            reading.failed.append(LeftOut(name, f"it cannot be read: {error.strerror}"))
        if count > MAX_FILES or size > MAX_TOTAL_BYTES:
            limits = f"{MAX_FILES:,} files or {MAX_TOTAL_BYTES >> 20} MiB of text"
            raise DomainError(Code.CONTENT_TOO_LARGE, f"{path} holds more than {limits}. Import its parts one by one.")
    return dict(sorted(found.items()))


def load(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise Unreadable(f"it cannot be read: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise Unreadable(f"it is larger than {MAX_FILE_BYTES >> 20} MiB")
    return data


def printable(name: str) -> str:
    """A path as text, the same on macOS and Linux, also if its bytes are not UTF-8."""
    return unicodedata.normalize("NFC", os.fsencode(name).decode("utf-8", "backslashreplace"))


def _is_clutter(name: str) -> bool:
    return name.startswith(".") or name in ("node_modules", "__MACOSX")


def _why_unsupported(path: Path) -> str | None:
    if not path.is_file():
        return "not a regular file"
    suffix = path.suffix.lower()
    if suffix in RECORD_SUFFIXES:
        return None
    return next((advice for suffixes, advice in _ADVICE.items() if suffix in suffixes), "not a Markdown file")
