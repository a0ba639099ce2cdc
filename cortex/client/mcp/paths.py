"""Opens a file that an agent names, if it really lies in an allowed folder."""

import errno
import os
import stat
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from cortex.client.mcp.results import Refusal


def default_roots() -> list[Path]:
    """The working folder, unless that is the home folder or above it, where desktop agents start their servers."""
    here = Path.cwd()
    return [] if Path.home().resolve().is_relative_to(here) else [here]


def locate(given: str, roots: Sequence[Path]) -> Path:
    """Where `given` leads, without links. `roots` have none either, and a relative path starts at the first."""
    if os.open not in os.supports_dir_fd:
        raise Refusal("UNSUPPORTED_PLATFORM", "This system can't open a file without following links.")
    if "\0" in given:
        raise Refusal("VALIDATION_ERROR", "A path can't hold NUL.")
    named = roots[0] / given
    try:
        real = Path(os.path.realpath(named))
    except OSError as error:  # A link went away while it was being read.
        raise Refusal("FILE_UNREADABLE", f"{given} can't be read: {error.strerror}.") from None
    if _is_within(real, roots):
        return real
    if _is_within(Path(os.path.normpath(named)), roots):
        raise Refusal("SYMLINK_ESCAPE", f"{given} leaves the allowed folders through a symbolic link.")
    raise Refusal("PATH_OUTSIDE_ROOTS", f"{given} is outside the allowed folders: {', '.join(map(str, roots))}.")


def open_regular(path: Path) -> BinaryIO:
    """Opens what `locate` found. It follows no link, so one that was swapped in since then is refused."""
    try:
        with _folder_of(path) as folder:
            # Looked at first because merely opening a device can have effects, and again in case it was swapped.
            _require_regular(path, os.stat(path.name or ".", dir_fd=folder, follow_symlinks=False))
            descriptor = os.open(path.name, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK | os.O_NOCTTY, dir_fd=folder)
    except (FileNotFoundError, NotADirectoryError):
        raise Refusal("FILE_NOT_FOUND", f"{path} doesn't exist.") from None
    except OSError as error:
        if error.errno == errno.ELOOP:
            raise _link(path) from None
        raise Refusal("FILE_UNREADABLE", f"{path} can't be read: {error.strerror}.") from None
    try:
        _require_regular(path, os.fstat(descriptor))
    except Refusal:
        os.close(descriptor)
        raise
    return os.fdopen(descriptor, "rb")


def remove(path: Path) -> None:
    with _folder_of(path) as folder:
        os.unlink(path.name, dir_fd=folder)


@contextmanager
def _folder_of(path: Path) -> Iterator[int]:
    # O_PATH, where there is one, passes through a folder that may be entered but not listed.
    flags = getattr(os, "O_PATH", os.O_RDONLY) | os.O_DIRECTORY | os.O_NOFOLLOW
    folder = os.open(path.anchor, flags)
    try:
        for name in path.parts[1:-1]:
            if stat.S_ISLNK(os.stat(name, dir_fd=folder, follow_symlinks=False).st_mode):
                raise _link(path)
            parent, folder = folder, os.open(name, flags, dir_fd=folder)
            os.close(parent)
        yield folder
    finally:
        os.close(folder)


def _is_within(path: Path, roots: Sequence[Path]) -> bool:
    return any(path.is_relative_to(root) for root in roots)


def _require_regular(path: Path, facts: os.stat_result) -> None:
    if stat.S_ISLNK(facts.st_mode):
        raise _link(path)
    if not stat.S_ISREG(facts.st_mode):
        raise Refusal("NOT_A_REGULAR_FILE", f"{path} is a folder, a pipe, a socket or a device.")


def _link(path: Path) -> Refusal:
    return Refusal("SYMLINK_ESCAPE", f"{path} goes through a symbolic link that loops or has just changed.")
