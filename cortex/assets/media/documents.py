"""Check PDF and DXF files by their two ends. Their insides are read later, in a process with limits."""

import re
from pathlib import Path

from cortex.assets.media.reading import Headers, require
from cortex.assets.media.text import pieces

_DXF_START = re.compile(r"\s*+(?:999[ \t\r]*+\n.*+\n\s*+)*+0\s++SECTION\s++2\s")  # 999 marks a comment


def check_pdf(file: Headers) -> None:
    require(re.search(rb"%PDF-\d", file.read(1024)), "it doesn't start with a PDF header")
    require(b"%%EOF" in file.at(max(0, file.size - 65_536), 65_536), "it is cut short")


def check_dxf(path: Path) -> None:
    with Headers(path) as file:
        if file.read(22) != b"AutoCAD Binary DXF\r\n\x1a\0":
            require(_DXF_START.match(next(pieces(path), "")), "it doesn't start with a DXF section")
        require(b"EOF" in file.at(max(0, file.size - 4096), 4096).replace(b"\0", b""), "it is cut short")
