"""An export as a zip that is sent while it is made."""

import io
import stat
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from cortex.exchange.exporting.contents import Export

CHUNK_BYTES = 64 * 1024


class _Outlet(io.RawIOBase):
    """It can't seek, so `zipfile` never goes back to what was sent."""

    def __init__(self) -> None:
        self.waiting = bytearray()

    def write(self, data: Any) -> int:
        self.waiting += data
        return len(data)

    def drain(self) -> bytes:
        data, self.waiting = bytes(self.waiting), bytearray()
        return data


def zipped(export: Export) -> Iterator[bytes]:
    """After a failure the zip's directory is never sent, so a part can't pass for the whole."""
    outlet = _Outlet()
    with closing(export.items()) as items, zipfile.ZipFile(outlet, "w") as archive:
        for item in items:
            entry = zipfile.ZipInfo(item.path)  # dated 1980, so that the same canon gives the same bytes
            entry.compress_type, entry.file_size = zipfile.ZIP_DEFLATED, item.size
            entry.external_attr = (stat.S_IFREG | 0o644) << 16
            with archive.open(entry, "w") as file:
                for block in item.blocks:
                    file.write(block)
                    if len(outlet.waiting) >= CHUNK_BYTES:
                        yield outlet.drain()
    yield outlet.drain()
