import fcntl
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import IO

from django.core.files.storage import FileSystemStorage

from cortex.assets.storage import StoredFile

PARTIAL_PREFIX = ".partial-"


class DurableDisk(FileSystemStorage):
    """A file appears whole or not at all, and is on the disk before the row that names it commits."""

    def __init__(self) -> None:
        super().__init__(allow_overwrite=True)

    def _save(self, name: str, content: IO[bytes]) -> str:
        target = Path(self.path(name))
        _make_folder(target.parent)
        descriptor, partial = tempfile.mkstemp(prefix=PARTIAL_PREFIX, dir=target.parent)
        try:
            with os.fdopen(descriptor, "wb") as file:
                fcntl.flock(file, fcntl.LOCK_EX)  # Tells `remove_if_abandoned` that it is in use.
                shutil.copyfileobj(content, file)
                file.flush()
                os.fsync(descriptor)
            Path(partial).replace(target)
        finally:
            Path(partial).unlink(missing_ok=True)
        _sync(target.parent)
        return name

    def walk(self, folder: str) -> Iterator[StoredFile]:
        for parent, _, names in os.walk(self.path(folder)):
            for path in (Path(parent, name) for name in names):
                with suppress(FileNotFoundError):
                    found = path.lstat()
                    modified_at = datetime.fromtimestamp(found.st_mtime, UTC)
                    yield StoredFile(path.relative_to(self.location).as_posix(), found.st_size, modified_at)


def remove_if_abandoned(path: Path, before: datetime) -> bool:
    """Whoever writes a temporary file locks it, and the lock ends with the process."""
    with suppress(FileNotFoundError, BlockingIOError):
        if path.is_file() and path.stat().st_mtime < before.timestamp():
            with path.open("rb") as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
                path.unlink()
                return True
    return False


def _make_folder(folder: Path) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent)
        folder.mkdir(mode=0o700, exist_ok=True)
        _sync(folder.parent)


def _sync(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
