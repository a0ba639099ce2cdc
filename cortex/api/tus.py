"""The headers of tus 1.0, the protocol of resumable uploads: https://tus.io/protocols/resumable-upload"""

import base64
import hashlib
import re
from collections.abc import Iterable, Iterator

from django.conf import settings
from django.http import HttpRequest
from django.utils.http import http_date

from cortex.assets.models import Upload
from cortex.core.errors import Code, DomainError, invalid

VERSION = "1.0.0"
CONTENT_TYPE = "application/offset+octet-stream"
ALGORITHMS = ("sha1", "sha256", "sha512", "md5")
ASSET_HEADER = "Cortex-Asset-Id"
MAX_METADATA_LENGTH = 100_000

# What the common clients call these, unasked.
_ALIASES = {"filename": "file_name", "name": "file_name", "filetype": "media_type", "type": "media_type"}
_IGNORED = {"relativePath"}


class Refusal(DomainError):
    """One for which the protocol sets a status of its own."""

    def __init__(self, status: int, header: str, message: str) -> None:
        super().__init__(Code.VALIDATION_ERROR, message, field=header)
        self.status = status


def offered() -> dict[str, str]:
    return {
        "Tus-Version": VERSION,
        "Tus-Extension": "creation,checksum,expiration,termination",
        "Tus-Max-Size": str(settings.MAX_UPLOAD_BYTES),
        "Tus-Checksum-Algorithm": ",".join(ALGORITHMS),
    }


def progress(upload: Upload) -> dict[str, str]:
    headers = {
        "Upload-Offset": str(upload.received),
        "Upload-Length": str(upload.size),
        "Upload-Expires": http_date(upload.expires_at.timestamp()),
    }
    return headers | {ASSET_HEADER: upload.asset_id} if upload.asset_id else headers


def require_version(request: HttpRequest) -> None:
    if request.headers.get("Tus-Resumable", "").strip() != VERSION:
        raise Refusal(412, "Tus-Resumable", f"Send the header Tus-Resumable: {VERSION}.")


def number(request: HttpRequest, header: str) -> int:
    value = request.headers.get(header, "").strip()
    if not re.fullmatch("[0-9]{1,30}", value):
        raise invalid(header, "Give a number of bytes.")
    return int(value)


def parse_metadata(header: str) -> dict[str, str]:
    if len(header) > MAX_METADATA_LENGTH:
        raise invalid("Upload-Metadata", f"Use at most {MAX_METADATA_LENGTH:,} characters.", "max_length")
    try:
        pairs = (pair.strip().partition(" ") for pair in header.split(",") if pair.strip())
        given = {key: base64.b64decode(value, validate=True).decode() for key, _, value in pairs}
    except ValueError:
        raise invalid("Upload-Metadata", "Give each key, a space and its UTF-8 value in base64.") from None
    return {_ALIASES.get(key, key): value for key, value in given.items() if value and key not in _IGNORED}


def checked(blocks: Iterable[bytes], header: str) -> Iterator[bytes]:
    """The same blocks, and then a refusal unless they had this Upload-Checksum."""
    algorithm, _, encoded = header.strip().partition(" ")
    if algorithm.lower() not in ALGORITHMS:
        raise invalid("Upload-Checksum", f"Use one of: {', '.join(ALGORITHMS)}.")
    try:
        expected = base64.b64decode(encoded, validate=True)
    except ValueError:
        raise invalid("Upload-Checksum", "Give the algorithm, a space and the digest in base64.") from None
    digest = hashlib.new(algorithm.lower(), usedforsecurity=False)
    for block in blocks:
        digest.update(block)
        yield block
    if digest.digest() != expected:
        raise Refusal(460, "Upload-Checksum", "The bytes that arrived have another checksum. None of them were kept.")
