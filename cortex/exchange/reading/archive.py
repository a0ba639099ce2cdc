"""Unpack a zip into a temporary folder. Only plain files are made, so nothing in it can lead outside."""

import errno
import io
import re
import stat
import unicodedata
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from cortex.core.errors import Code, DomainError
from cortex.exchange.reading.files import MAX_FILES, printable
from cortex.exchange.reading.records import LeftOut

MAX_UNPACKED_BYTES = 1024 * 1024 * 1024
MAX_INDEX_BYTES = 16 * 1024 * 1024
MAX_DEPTH = 50

_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
_CLUTTER = {"__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini", ".git", "node_modules"}
_DAMAGE = (BadZipFile, EOFError, zlib.error, ValueError, NotImplementedError, OverflowError)


@dataclass
class Opened:
    path: Path  # what to read
    name: Path  # what a later import knows it by
    skipped: list[LeftOut] = field(default_factory=list)


@contextmanager
def opened(path: Path) -> Iterator[Opened]:
    """A folder or a single file as it is, and a zip unpacked, without the folder that wraps all of its files."""
    name = Path(printable(str(path.resolve())))
    if not (path.suffix.lower() == ".zip" and path.is_file()):
        yield Opened(path, name if path.is_dir() else name.parent)
        return
    with TemporaryDirectory(prefix="cortex-import-") as folder:
        result = Opened(Path(folder), name)
        try:
            with _ShortReads(io.FileIO(path)) as file, ZipFile(file) as archive:
                _unpack(archive, result)
        except _DAMAGE:
            raise _refusal("The file is not a zip, or it is damaged or cut short.") from None
        except OSError as error:
            raise _refusal(f"The zip cannot be unpacked: {error.strerror}.") from None
        yield result


class _ShortReads(io.BufferedReader):
    """ZipFile reads its index in one piece, and would parse millions of entries before they could be counted."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size and size > MAX_INDEX_BYTES:
            raise _too_much(f"an index of {MAX_INDEX_BYTES >> 20} MiB")
        return super().read(size)


def _unpack(archive: ZipFile, result: Opened) -> None:
    members, skipped = _choose(archive.infolist())
    # ZipFile stops at the size that a member declares, and then fails its checksum. So a lie unpacks no more.
    if sum(member.file_size for member in members.values()) > MAX_UNPACKED_BYTES:
        raise _too_much(f"{MAX_UNPACKED_BYTES >> 20:,} MiB when unpacked")
    tops = {name.parts[0] if len(name.parts) > 1 else "" for name in members}
    wrapper = tops.pop() if len(tops) == 1 else ""
    result.name /= wrapper
    for name, member in members.items():
        try:
            _extract(archive, member, result.path / name.relative_to(wrapper))
        except _DAMAGE:
            raise _refusal(f"The zip is damaged: {name} cannot be unpacked.") from None
        except OSError as error:
            if error.errno not in (errno.EEXIST, errno.ENOTDIR, errno.EISDIR, errno.ENAMETOOLONG):
                raise
            skipped.append(LeftOut(str(name), "its name is too long, or clashes with another in the zip"))
    prefix = f"{wrapper}/" if wrapper else ""
    result.skipped = sorted({LeftOut(item.file.removeprefix(prefix), item.reason) for item in skipped})


def _choose(index: list[ZipInfo]) -> tuple[dict[PurePosixPath, ZipInfo], list[LeftOut]]:
    members: dict[PurePosixPath, ZipInfo] = {}
    folders: set[PurePosixPath] = set()
    skipped = []
    for member in index:
        written = _name_of(member)
        name = PurePosixPath(written)
        if written.endswith("/") or not name.parts or _CLUTTER.intersection(name.parts):
            continue
        if name.is_absolute() or ".." in name.parts or re.match("[A-Za-z]:/", written):
            skipped.append(LeftOut(written, "its path leads outside the zip"))
        elif stat.S_ISLNK(member.external_attr >> 16):
            skipped.append(LeftOut(written, "a symbolic link, which is never followed"))
        elif len(name.parts) > MAX_DEPTH:
            skipped.append(LeftOut(written, f"it lies more than {MAX_DEPTH} folders deep"))
        else:
            _require_readable(member, name)
            if name in members:
                skipped.append(LeftOut(written, "an earlier copy of a file that the zip holds again"))
            members[name] = member
            if name.parent not in folders:
                folders.update(name.parents[:-1])
        if len(members) + len(folders) + len(skipped) > MAX_FILES:
            raise _too_much(f"{MAX_FILES:,} files and folders")
    return members, skipped


def _name_of(member: ZipInfo) -> str:
    """Without the flag a name should be code page 437, but macOS and Linux write UTF-8 and don't say so."""
    name = member.filename
    if not member.flag_bits & _UTF8_NAME:
        try:
            name = name.encode("cp437").decode("utf-8")
        except UnicodeError:
            name = member.filename
    return unicodedata.normalize("NFC", name).replace("\\", "/")


def _require_readable(member: ZipInfo, name: PurePosixPath) -> None:
    if member.flag_bits & _ENCRYPTED:
        raise _refusal(f"The zip is encrypted ({name} needs a password). Make one without a password.")
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # ZipFile unpacks the others with no bound on memory.
        raise _refusal(f"{name} is compressed in an unusual way. Make the zip again with the usual method, Deflate.")


def _extract(archive: ZipFile, member: ZipInfo, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with archive.open(member) as source, target.open("xb") as file:
        while chunk := source.read(1024 * 1024):
            file.write(chunk)


def _refusal(message: str) -> DomainError:
    return DomainError(Code.VALIDATION_ERROR, message)


def _too_much(limit: str) -> DomainError:
    return DomainError(Code.CONTENT_TOO_LARGE, f"The zip holds more than {limit}. Import its parts one by one.")
