"""Read a text file in pieces, whatever its encoding."""

import codecs
import json
import re
from collections.abc import Iterator
from pathlib import Path

from cortex.assets.media.reading import Mismatch, require

PIECE_BYTES = 64 * 1024

_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")


def encoding_of(head: bytes) -> str:
    """UTF-16 or UTF-32 where the bytes say so. Every other encoding has ASCII's syntax, and passes for UTF-8."""
    encoding = json.detect_encoding(head)
    if encoding == "utf-8" and head.count(0) > max(1, len(head) / 40):  # unmarked, with a first letter beyond Latin-1
        return "utf-16-be" if head[0::2].count(0) > head[1::2].count(0) else "utf-16-le"
    return encoding


def pieces(path: Path) -> Iterator[str]:
    """The text, good for checking its syntax: a letter of a legacy code page comes out as "é"."""
    with path.open("rb") as file:
        data = file.read(PIECE_BYTES)
        encoding = encoding_of(data)
        decoder = codecs.getincrementaldecoder(encoding)("replace" if encoding.startswith("utf-8") else "strict")
        while data:
            following = file.read(PIECE_BYTES)
            try:
                text = decoder.decode(data, final=not following)
            except UnicodeError:
                raise Mismatch("it holds binary data, or UTF-16 that is cut short") from None
            controls = len(_CONTROL.findall(text))
            allowed = (len(text) if file.tell() <= PIECE_BYTES else PIECE_BYTES) / 20
            require("\0" not in text and controls <= allowed, "it holds binary data")
            yield (text if following else text.rstrip("\x1a")).replace("\ufeff", "").replace("\ufffd", "é")
            data = following


def check_text(path: Path) -> None:
    for number, piece in enumerate(pieces(path)):
        require(number or not piece.startswith("%PDF-"), "it starts with a PDF header")
