"""A text file as UTF-8, the same however it was saved."""

import re
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import fromstring

from cortex.assets.media.text import encoding_of
from cortex.assets.projectors.result import MAX_TEXT_BYTES, Projected, as_text
from cortex.core.text import decode_text

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")


def plain_text(path: Path) -> Projected:
    return as_text(decode_text(_start_of(path)))


def xml_source(path: Path) -> Projected:
    return as_text(_decode_xml(_start_of(path)))


def svg_labels(path: Path) -> Projected:
    """The words in a drawing, without its geometry, styles and scripts."""
    root = fromstring(_decode_xml(path.read_bytes()).lstrip())
    labels = (
        " ".join(" ".join(element.itertext()).split())
        for element in root.iter()
        if element.tag.rpartition("}")[2] in {"title", "desc", "text", "foreignObject"}
    )
    return as_text("\n".join(dict.fromkeys(filter(None, labels))))


def _start_of(path: Path) -> bytes:
    """Enough to fill a projection, even in UTF-32 with CRLF line ends."""
    with path.open("rb") as file:
        data = file.read(8 * MAX_TEXT_BYTES)
        if not file.read(1):
            return data
    encoding = encoding_of(data[:4096])
    if encoding.startswith("utf-8"):
        return data.rstrip(bytes(range(0x80, 0x100))) or data  # end on a whole character
    return data.decode(encoding, "ignore").encode()


def _decode_xml(data: bytes) -> str:
    """Editors save as UTF-8 without touching the declaration, so it counts only when the bytes are not UTF-8."""
    declared = _DECLARED_ENCODING.match(data)
    if declared and data.decode(errors="ignore").encode() != data:
        name = declared[1].decode().lower()
        with suppress(LookupError, UnicodeError):
            data = data.decode("cp1252" if name == "iso-8859-1" else name).encode()
    return decode_text(data)
