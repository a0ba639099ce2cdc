"""The images and other files that records use, found without leaving the folder or following a symbolic link."""

import hashlib
import html
import mimetypes
import os
import posixpath
import re
from base64 import b64decode
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote_to_bytes

from django.conf import settings

from cortex.exchange.reading.embeds import destinations_in, replace_destinations
from cortex.exchange.reading.exported import is_stored_file
from cortex.exchange.reading.files import printable
from cortex.exchange.reading.links import RECORD_SUFFIXES, Directory, is_local, path_of
from cortex.exchange.reading.records import Attachment, Reading, Record, Unreadable

IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp", ".avif", ".bmp", ".tif", ".tiff", ".ico")
SITE_ROOTS = ("", "docs", "static", "public")  # where site generators look for a path that starts with a slash

_DATA_URI = re.compile(r"<?data:(image/[\w.+-]{1,50})((?:;[\w=.-]{1,50}){0,5}),", re.I)
_MAIL_ADDRESS = re.compile(r"[\w.+-]+@(?:[\w-]+\.)+(?!(?:pdf|csv|txt|json|ya?ml|docx?|xlsx?|pptx?)$)[a-z]+", re.I)


def attach_files(reading: Reading, root: Path, directory: Directory) -> None:
    """Give each record its files, and take data URIs out of its text."""
    finder = _Finder(root, directory)
    for record in reading.records:
        finder.attach(record)
    reading.skipped = [item for item in reading.skipped if item.file not in finder.found]


class _Finder:
    def __init__(self, root: Path, directory: Directory) -> None:
        self.root, self.directory = root, directory
        self.found: dict[str, Attachment] = {}
        self._listings: dict[Path, dict[str, Path]] = {}

    def attach(self, record: Record) -> None:
        def take(destination: str) -> str | None:
            if match := _DATA_URI.match(destination):
                return _take_embedded(record, match)
            if self._may_be_file(record, destination):
                self._take_local(record, destination, path_of(html.unescape(destination)))
            return None

        def scanned(text: str) -> str:
            has_files = any(_DATA_URI.match(each) or self._may_be_file(record, each) for each in destinations_in(text))
            return replace_destinations(text, take) if has_files else text

        record.body, record.summary = scanned(record.body), scanned(record.summary)
        for destination in record.evidence_files:
            self._take_local(record, destination, path_of(destination), destination)

    def _may_be_file(self, record: Record, destination: str) -> bool:
        if not is_local(destination) or destination.startswith(("/artifacts/", "/files/asset_")):
            return False
        path = path_of(destination).lower()
        # Only an export attaches documents. Elsewhere, a link to one is a link between records.
        is_document = path.endswith(RECORD_SUFFIXES) and not is_stored_file(path)
        return bool(path) and not is_document and not self.directory.linked(record.file, destination)

    def _take_local(self, record: Record, destination: str, *paths: str) -> None:
        is_image = paths[0].lower().endswith(IMAGE_SUFFIXES)
        names = [name for path in paths for name in self._meanings(record.file, path)]
        try:
            if file := next(filter(None, map(self._find, names)), None):
                record.files[destination] = self._read(file)
            elif not is_image and _MAIL_ADDRESS.fullmatch(paths[0]):
                record.warn(f"The link to {paths[0]} leads nowhere: a mail address needs “mailto:” before it.")
            elif is_image or re.search(r"\.[a-z]\w{0,9}$", paths[0], re.I):
                raise Unreadable("it is outside the folder" if names[0].startswith("../") else "it is missing")
        except Unreadable as cause:
            record.warn(f"The {'image' if is_image else 'linked file'} {paths[0]} was not imported: {cause}.")

    def _meanings(self, file: str, path: str) -> list[str]:
        if path.startswith("/"):
            return [posixpath.normpath(posixpath.join(root, path.lstrip("/"))) for root in SITE_ROOTS]
        beside = posixpath.normpath(posixpath.join(posixpath.dirname(file), path))
        # MkDocs serves a.md at a/, and leaves paths in raw HTML as they are.
        served = posixpath.normpath(posixpath.join(posixpath.splitext(file)[0], path))
        return [beside, beside.removeprefix(f"../{self.root.name}/"), served]

    def _find(self, name: str) -> Path | None:
        """It only ever descends into what a folder lists, so no name can lead outside."""
        path = self.root
        for part in name.split("/"):
            listing = self._listing(path)
            if not (child := listing.get(part) or listing.get(f"/{part.casefold()}")):
                return None
            if child.is_symlink():
                raise Unreadable("symbolic links are never followed")
            path = child
        return path if path.is_file() else None

    def _listing(self, folder: Path) -> dict[str, Path]:
        """By exact name, and after a slash by name in any letter case."""
        if folder not in self._listings:
            listing = self._listings[folder] = {}
            with suppress(OSError):
                for child in sorted(folder.iterdir()) if os.access(folder, os.X_OK) else ():
                    listing[printable(child.name)] = listing[f"/{printable(child.name).casefold()}"] = child
        return self._listings[folder]

    def _read(self, file: Path) -> Attachment:
        name = printable(file.relative_to(self.root).as_posix())
        # Wikis keep pictures in the likes of .attachments/, but a link to .env must not publish it.
        if "/." in f"/{name}" and not (name.lower().endswith(IMAGE_SUFFIXES) or is_stored_file(name)):
            raise Unreadable("it is a hidden file")
        if name not in self.found:
            try:
                if (size := file.stat().st_size) > settings.MAX_UPLOAD_BYTES:
                    raise Unreadable(f"it is larger than {settings.MAX_UPLOAD_BYTES:,} bytes")
                with file.open("rb") as content:
                    sha256 = hashlib.file_digest(content, "sha256").hexdigest()
            except OSError as error:
                raise Unreadable(f"it cannot be read ({error.strerror})") from None
            self.found[name] = Attachment(posixpath.basename(name), sha256, size, file)
        return self.found[name]


def _take_embedded(record: Record, match: re.Match[str]) -> str | None:
    data = unquote_to_bytes(match.string[match.end() :].removesuffix(">" if match[0].startswith("<") else ""))
    try:
        if match[2].lower().endswith(";base64"):
            digits = b"".join(data.split()).rstrip(b"=")
            data = b64decode(digits + b"=" * (-len(digits) % 4), altchars=b"-_", validate=True)
    except ValueError:
        record.warn("An embedded image was not imported: it is not valid Base64.")
        return None
    sha256 = hashlib.sha256(data).hexdigest()
    name = f"image-{sha256[:12]}{mimetypes.guess_extension(match[1].lower()) or ''}"
    record.files[name] = Attachment(name, sha256, len(data), data)
    return name
