"""The text of a PDF."""

import re
import unicodedata
from pathlib import Path

from pypdf import PdfReader, apply_configuration
from pypdf.errors import LimitReachedError
from pypdf.generic import IndirectObject, StreamObject

from cortex.assets.projectors.result import MAX_TEXT_BYTES, Projected, ProjectionFailed, as_text

MAX_PAGES = 128
MAX_OBJECTS = 10_000
MAX_STREAMS = 2_048
MAX_STREAM_BYTES = 12 * 1024 * 1024  # all streams as stored, and any one that is inflated

_LIGATURE = re.compile("[\ufb00-\ufb06]")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f]")


def pdf_text(path: Path) -> Projected:
    limits = apply_configuration(
        maximum_declared_stream_length=MAX_STREAM_BYTES,
        array_based_stream_maximum_output_length=MAX_STREAM_BYTES,
        zlib_maximum_output_length=MAX_STREAM_BYTES,
        lzw_maximum_output_length=MAX_STREAM_BYTES,
        run_length_maximum_output_length=MAX_STREAM_BYTES,
        brotli_maximum_output_length=MAX_STREAM_BYTES,
        jbig2dec_binary=None,
    )
    try:
        with limits, path.open("rb") as file:
            reader = PdfReader(file)
            # Many PDFs are encrypted only to forbid editing, and open with an empty password.
            if reader.is_encrypted and not reader.decrypt(""):
                raise ProjectionFailed("The PDF needs a password.")
            _check_size(reader)
            return as_text(_text(reader))
    except LimitReachedError as error:
        raise ProjectionFailed(f"A part of the PDF is too large or too complex to read. {error}") from error


def _check_size(reader: PdfReader) -> None:
    objects = {(number, generation) for generation, table in reader.xref.items() for number in table if number}
    _at_most(MAX_OBJECTS, len(objects) + len(reader.xref_objStm), "objects")
    _at_most(MAX_PAGES, len(reader.pages), "pages")
    contents = (reader.get_object(IndirectObject(number, generation, reader)) for number, generation in objects)
    # pypdf has no public name for a stream's stored bytes.
    sizes = [len(content._data) for content in contents if isinstance(content, StreamObject)]
    _at_most(MAX_STREAMS, len(sizes), "streams")
    _at_most(MAX_STREAM_BYTES, sum(sizes), "bytes of streams")


def _at_most(limit: int, found: int, what: str) -> None:
    if found > limit:
        raise ProjectionFailed(f"The PDF has {found:,} {what}. Text is read only from one with at most {limit:,}.")


def _text(reader: PdfReader) -> str:
    text = ""
    for page in reader.pages:
        text += page.extract_text().strip() + "\n\n"
        if len(text) > MAX_TEXT_BYTES:
            break
    # Typesetters join "fi" into one character, which no one types into a search.
    text = _LIGATURE.sub(lambda ligature: unicodedata.normalize("NFKC", ligature[0]), text)
    return unicodedata.normalize("NFC", _CONTROL.sub("", text)).strip()
