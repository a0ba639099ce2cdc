"""Bytes on their way in wait in a temporary file, so that their size never shows in the server's memory."""

import fcntl
import hashlib
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from django.conf import settings

from cortex.core.errors import Code, DomainError, invalid

BLOCK_BYTES = 256 * 1024


@dataclass(frozen=True)
class Staged:
    path: Path
    size: int
    sha256: str

    def require_digest(self, expected: str) -> None:
        if expected and expected.lower() != self.sha256:
            raise invalid("sha256", f"The bytes that arrived have the digest {self.sha256}.", "checksum_mismatch")


def staging_folder() -> Path:
    return Path(settings.CORTEX_HOME) / "tmp"


@contextmanager
def staging_file() -> Iterator[IO[bytes]]:
    staging_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=staging_folder()) as file:
        fcntl.flock(file, fcntl.LOCK_EX)  # Tells the repair that it is in use.
        yield file


@contextmanager
def stage(blocks: Iterable[bytes], *, max_bytes: int | None = None, field: str = "file") -> Iterator[Staged]:
    limit = settings.MAX_UPLOAD_BYTES if max_bytes is None else max_bytes
    with staging_file() as file:
        digest, size = hashlib.sha256(), 0
        for block in blocks:
            size += len(block)
            require_size(size, limit, field)
            digest.update(block)
            file.write(block)
        file.flush()
        yield Staged(Path(file.name), size, digest.hexdigest())


def require_size(size: int, limit: int, field: str = "file") -> None:
    if size > limit:
        raise DomainError(Code.CONTENT_TOO_LARGE, f"A file may have at most {limit:,} bytes here.", field=field)


def blocks_of(file: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(file.read, BLOCK_BYTES), b"")
