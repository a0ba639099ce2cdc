"""File locks. The kernel drops one when its last holder dies, so none is ever stale."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO


@contextmanager
def hold(path: Path, *, shared: bool = False) -> Iterator[None]:
    """Wait for the lock."""
    with path.open("a") as file:
        fcntl.flock(file, fcntl.LOCK_SH if shared else fcntl.LOCK_EX)
        yield


@contextmanager
def attempt(path: Path) -> Iterator[IO[str] | None]:
    """Give the locked file, or None at once if someone else holds it. A child that inherits the file keeps the lock."""
    with path.open("a") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            locked = None
        else:
            locked = file
        yield locked


def is_held(path: Path) -> bool:
    with attempt(path) as file:
        return file is None
