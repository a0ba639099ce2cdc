"""What has to be put right between granian and Django: cut-off bodies, unread bodies and unreadable headers."""

from contextlib import suppress
from typing import IO, Any

from django.core.handlers.wsgi import WSGIHandler
from django.utils.http import parse_header_parameters

MAX_DRAINED_BYTES = 16 * 1024 * 1024


class Handler(WSGIHandler):
    def __call__(self, environ: dict[str, Any], start_response: Any) -> Any:
        if content_type := environ.get("CONTENT_TYPE"):
            environ["CONTENT_TYPE"] = _readable(content_type)
        length = int(environ.get("CONTENT_LENGTH") or 0)
        if not length:
            return super().__call__(environ, start_response)
        body = environ["wsgi.input"] = _WholeBody(environ["wsgi.input"], length)

        def start(status: str, headers: list[tuple[str, str]], exc_info: Any = None) -> Any:
            # granian drops a connection whose body is unread, and with it the refusal or the client's next request.
            return start_response(status, headers if body.drain() else [*headers, ("Connection", "close")])

        return super().__call__(environ, start)


class _WholeBody:
    """granian ends the stream quietly when a client goes away. Acting on half a request would lose the rest."""

    def __init__(self, stream: IO[bytes], length: int) -> None:
        self._stream = stream
        self._remaining = length

    def read(self, size: int = -1) -> bytes:
        size = self._remaining if size < 0 else min(size, self._remaining)
        data = self._stream.read(size) if size else b""
        self._remaining -= len(data)
        if len(data) < size:
            raise OSError("The connection ended before the request did.")
        return data

    def readline(self, size: int = -1) -> bytes:
        line = bytearray()
        while len(line) != size and not line.endswith(b"\n") and self._remaining:
            line += self.read(1)
        return bytes(line)

    def drain(self) -> bool:
        with suppress(OSError):
            while 0 < self._remaining <= MAX_DRAINED_BYTES:
                self.read(65_536)
        return not self._remaining


def _readable(content_type: str) -> str:
    """Django fails, before any error handling, on parameters that name an unknown or a non-text encoding."""
    try:
        b"a".decode(parse_header_parameters(content_type)[1].get("charset", "utf-8"), "replace")
    except (LookupError, ValueError):
        return content_type.partition(";")[0]
    return content_type
