"""Sends stored bytes over HTTP, for the API and the pages alike. The caller has decided that they may be read."""

import re
from collections.abc import Iterator
from typing import IO

from django.http import HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.cache import get_conditional_response
from django.utils.http import content_disposition_header

from cortex.assets.blobs import open_verified
from cortex.assets.media import SAFE_IMAGE_TYPES
from cortex.assets.models import AssetVersion, Blob
from cortex.assets.selectors import ready_projection
from cortex.assets.staging import BLOCK_BYTES
from cortex.core.errors import wrong_state

_ALWAYS = {
    "Accept-Ranges": "bytes",
    # A browser may keep a copy but must ask again, since the reader's access can end.
    "Cache-Control": "private, no-cache",
    "Content-Security-Policy": "sandbox; default-src 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_ONE_RANGE = re.compile(r"bytes=([0-9]{0,30})-([0-9]{0,30})", re.IGNORECASE)
_SUFFIXES = {"text/plain": "txt", "image/jpeg": "jpg"}


def original_response(request: HttpRequest, version: AssetVersion) -> HttpResponseBase:
    if version.blob is None:
        raise wrong_state("This asset's content is elsewhere, at its storage_url. Cortex never fetches it.")
    return _response(request, version.blob, version.media_type, version.file_name)


def projection_response(request: HttpRequest, version: AssetVersion, kind: str) -> HttpResponseBase:
    projection, blob = ready_projection(version, kind)
    media_type = projection.media_type.partition(";")[0]
    file_name = f"{version.file_name}.{kind}.{_SUFFIXES.get(media_type, media_type.rpartition('/')[2])}"
    # We know the encoding of text that we made, though not that of an original.
    content_type = f"{media_type}; charset=utf-8" if media_type.startswith("text/") else media_type
    return _response(request, blob, content_type, file_name)


def _response(request: HttpRequest, blob: Blob, content_type: str, file_name: str) -> HttpResponseBase:
    etag = f'"{blob.sha256}"'
    response: HttpResponseBase | None = get_conditional_response(request, etag=etag)
    if response is None:
        response = _content(request, blob, _wanted(request, etag, blob.size))
    if response.status_code in (200, 206):
        response["Content-Type"] = content_type
        response["Content-Disposition"] = _disposition(content_type, file_name)
    for name, value in {**_ALWAYS, "ETag": etag}.items():
        response[name] = value
    return response


def _content(request: HttpRequest, blob: Blob, wanted: range | None) -> HttpResponseBase:
    if wanted is not None and not wanted:
        return HttpResponse(status=416, headers={"Content-Range": f"bytes */{blob.size}"})
    part = _Part(open_verified(blob), wanted or range(blob.size))
    response = StreamingHttpResponse(part, status=206 if wanted else 200, headers={"Content-Length": len(part.span)})
    if request.method == "HEAD":
        response.streaming_content = []
    if wanted:
        response["Content-Range"] = f"bytes {wanted.start}-{wanted.stop - 1}/{blob.size}"
    return response


def _wanted(request: HttpRequest, etag: str, size: int) -> range | None:
    """None for the whole file, which HTTP lets us send for a malformed Range or for several."""
    match = _ONE_RANGE.fullmatch(request.headers.get("Range", "").strip())
    if not match or not size or request.method != "GET" or request.headers.get("If-Range", etag).strip() != etag:
        return None
    first, last = match.groups()
    if not first:
        return range(max(size - int(last), 0), size) if last else None
    if last and int(last) < int(first):
        return None
    return range(int(first), min(int(last) + 1, size) if last else size)


def _disposition(content_type: str, file_name: str) -> str:
    # A client that saves under this name mustn't be led into another folder.
    name = re.sub(r"[/\\]", "_", file_name)
    return str(content_disposition_header(content_type not in SAFE_IMAGE_TYPES, name))


class _Part:
    """Django calls `close` even if nothing was read, which a generator's `finally` would miss."""

    def __init__(self, file: IO[bytes], span: range) -> None:
        self._file = file
        self.span = span

    def __iter__(self) -> Iterator[bytes]:
        self._file.seek(self.span.start)
        for start in self.span[::BLOCK_BYTES]:
            yield self._file.read(min(BLOCK_BYTES, self.span.stop - start))

    def close(self) -> None:
        self._file.close()
