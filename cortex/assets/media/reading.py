"""What the checks share: their two refusals, and a file that can't be read for long."""

import io
from pathlib import Path

from cortex.core.errors import Code, DomainError

MAX_HEADER_BYTES = 6 * 1024 * 1024
MAX_HEADER_READS = 300_000


class Mismatch(Exception):
    """The bytes are not of the type. The message completes "The file is not valid image/png: …"."""


class TooLarge(DomainError):
    def __init__(self, message: str) -> None:
        super().__init__(Code.CONTENT_TOO_LARGE, message)


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Mismatch(otherwise)


class Headers(io.BufferedReader):
    """A file with an allowance of reads, which bounds the time and memory of any parser that is given it."""

    def __init__(self, path: Path) -> None:
        super().__init__(io.FileIO(path))
        self.size = path.stat().st_size
        self._bytes_left = MAX_HEADER_BYTES
        self._reads_left = MAX_HEADER_READS

    def read(self, size: int | None = -1, /) -> bytes:
        rest = max(0, self.size - self.tell())
        size = rest if size is None or size < 0 else min(size, rest)
        self._bytes_left -= size
        self._reads_left -= 1
        if self._bytes_left < 0:
            raise TooLarge(f"The file's headers take more than {MAX_HEADER_BYTES >> 20} MiB.")
        if self._reads_left < 0:
            raise TooLarge(f"The file has more than {MAX_HEADER_READS:,} headers.")
        return super().read(size)

    def at(self, offset: int, size: int) -> bytes:
        self.seek(min(offset, self.size))
        return self.read(size)
