"""Recognise a format by its first bytes."""

import re
from pathlib import Path

from cortex.assets.media.reading import Headers

_SIGNATURES = {
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF....WEBP",
    "application/pdf": rb"%PDF-\d",
    "application/dxf": rb"AutoCAD Binary DXF\r\n",
    "audio/wav": rb"RIFF....WAVE",
    "audio/flac": rb"fLaC",
    "audio/opus": rb"OggS.{24}OpusHead",
    "audio/m4a": rb"....ftypM4[AB] ",
    "audio/aac": rb"\xff[\xf0\xf1\xf8\xf9]|ADIF",
    # Without Layer I, whose first bytes are also UTF-16's byte-order mark.
    "audio/mpeg": rb"\xff[\xe2-\xe5\xf2-\xf5\xfa-\xfd]",
}


def sniff(path: Path) -> str | None:
    with Headers(path) as file:
        head = file.at(after_id3(file), 64)
    return next((name for name, pattern in _SIGNATURES.items() if re.match(pattern, head, re.DOTALL)), None)


def after_id3(file: Headers) -> int:
    """Where the content starts. Taggers put ID3 tags in front of MP3, AAC and FLAC alike."""
    offset = 0
    while tag := re.match(rb"ID3[\x02-\x04].(.)([\x00-\x7f]{4})", file.at(offset, 10), re.DOTALL):
        footer = 10 if tag[1][0] & 0x10 else 0
        offset += 10 + footer + sum(byte << shift for byte, shift in zip(tag[2], (21, 14, 7, 0), strict=True))
    return offset
