"""The files that a job leaves behind."""

import glob
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from cortex.client.report.junit import Case, Unreadable, read_cases

MAX_BYTES = 50 * 1024 * 1024
MAX_ATTACHMENTS = 32  # The server's limit.

Warn = Callable[[str], None]


def cases_in(patterns: Sequence[str], warn: Warn) -> list[Case]:
    cases = []
    for path, data in _contents(patterns, warn):
        try:
            cases += read_cases(data)
        except Unreadable as error:
            warn(f"{path}: {error}")
    return cases


def attachments(patterns: Sequence[str], token: str, warn: Warn) -> Iterator[tuple[Path, bytes]]:
    for count, (path, data) in enumerate(_contents(patterns, warn)):
        if count == MAX_ATTACHMENTS:
            warn(f"Only the first {MAX_ATTACHMENTS} files are attached.")
            return
        if token.encode() in data:
            warn(f"{path}: It holds CORTEX_TOKEN, so it is not attached.")
        else:
            yield path, data


def _contents(patterns: Sequence[str], warn: Warn) -> Iterator[tuple[Path, bytes]]:
    for path in dict.fromkeys(path for pattern in patterns for path in _matches(pattern)):
        try:
            if path.exists() and not path.is_file():
                warn(f"{path}: It is not a file. For the files in a folder, give a pattern such as 'reports/*.xml'.")
            elif path.stat().st_size > MAX_BYTES:
                warn(f"{path}: It is larger than {MAX_BYTES >> 20} MiB.")
            else:
                yield path, path.read_bytes()
        except OSError as error:
            warn(f"{path}: {error.strerror}.")


def _matches(pattern: str) -> list[Path]:
    """Expanded here, since the files don't exist yet when the shell reads the command. An exact name comes first."""
    names = glob.glob(glob.escape(pattern)) or glob.glob(pattern, recursive=True)  # noqa: PTH207
    return [Path(name) for name in sorted(names) or [pattern]]
