"""The archive as a file: a zip whose manifest has the SHA-256 of every other member. Members are always streamed."""

import hashlib
import os
import re
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from io import BufferedWriter
from pathlib import Path
from typing import IO, Any, cast
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from cortex.backup.manifest import MANIFEST, MEMBER_NAME, SECRET_KEY, BackupError, Manifest, parse

BLOCK_BYTES = 256 * 1024
MAX_MANIFEST_BYTES = 512 * 2**20  # Over two million files.


@dataclass
class Writer:
    zip: ZipFile
    sha256: dict[str, str] = field(default_factory=dict)

    def add(self, name: str, blocks: Iterable[bytes | memoryview], *, compress: bool = True) -> None:
        digest = hashlib.sha256()
        member = self.zip.open(name if compress else ZipInfo(name), "w", force_zip64=True)
        with BufferedWriter(cast(Any, member), BLOCK_BYTES) as buffered:  # A table comes one row at a time.
            for block in blocks:
                digest.update(block)
                buffered.write(block)
        self.sha256[name] = digest.hexdigest()

    def finish(self, manifest: Manifest) -> None:
        self.zip.writestr(MANIFEST, manifest.model_dump_json(indent=1))


@contextmanager
def writing(path: Path) -> Iterator[Writer]:
    """The file appears whole or not at all, and only its owner can read it."""
    descriptor, draft = tempfile.mkstemp(prefix=f".{path.name}.", suffix=".partial", dir=path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as zip:
                yield Writer(zip)
            file.flush()
            os.fsync(descriptor)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)


@dataclass(frozen=True)
class Archive:
    zip: ZipFile
    manifest: Manifest

    def open(self, name: str) -> IO[bytes]:
        return self.zip.open(name)

    @property
    def secret_key(self) -> str:
        with self.open(SECRET_KEY) as member:
            return member.read(BLOCK_BYTES).decode(errors="replace")


@contextmanager
def verified(path: Path) -> Iterator[Archive]:
    """Give the archive once all of it has been read and found to match its manifest."""
    with ExitStack() as stack:
        file = stack.enter_context(path.open("rb"))
        try:
            zip = stack.enter_context(ZipFile(file))
            archive = Archive(zip, _manifest_in(zip))
            _check_names(archive)
            _check_digests(archive)
        # All that zipfile raises for a file that is cut short, altered or encrypted.
        except (BadZipFile, EOFError, OSError, RuntimeError, ValueError, zlib.error) as error:
            raise BackupError(f"{path} is damaged, or is not a Cortex backup: {error}") from error
        yield archive


def _manifest_in(zip: ZipFile) -> Manifest:
    if MANIFEST not in zip.namelist():
        raise ValueError(f"It has no {MANIFEST}.")
    if zip.getinfo(MANIFEST).file_size > MAX_MANIFEST_BYTES:
        raise ValueError(f"Its manifest is over {MAX_MANIFEST_BYTES:,} bytes.")
    return parse(zip.read(MANIFEST))


def _check_names(archive: Archive) -> None:
    listed = set(archive.manifest.sha256)
    found = {name for name in archive.zip.namelist() if not name.endswith("/")} - {MANIFEST}
    needed = {SECRET_KEY, *(table.member for table in archive.manifest.tables)}
    for names, fault in (
        ({name for name in listed if not re.fullmatch(MEMBER_NAME, name, re.ASCII)}, "is no name that Cortex gives"),
        ((listed | needed) - found, "is missing"),
        (found - listed, "is not in the manifest"),
    ):
        if names:
            raise ValueError(f"{min(names)!r} {fault}.")


def _check_digests(archive: Archive) -> None:
    for name, expected in archive.manifest.sha256.items():
        with archive.open(name) as member:
            found = hashlib.file_digest(cast(Any, member), "sha256").hexdigest()
        if found != expected or (name.startswith("files/blobs/") and not name.endswith(found)):
            raise ValueError(f"{name!r} doesn't match its SHA-256.")
