"""One POST to a checked address. `http.client` follows no redirect, heeds no proxy, and takes a socket that we made."""

import socket
import ssl
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import cache
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlsplit

from cortex.webhooks.targets import Undeliverable, resolve


def post(url: str, body: bytes, headers: dict[str, str], *, seconds: float) -> int:
    """Return the reply's status. Its body is never read."""
    deadline = time.monotonic() + seconds
    parts = urlsplit(url)
    host, is_secure = parts.hostname or "", parts.scheme == "https"
    port = parts.port or (443 if is_secure else 80)
    target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    try:
        with ExitStack() as stack:
            stream = stack.enter_context(_connect(resolve(host, port), port, deadline))
            stack.enter_context(_cut_off(stream, deadline))
            if is_secure:
                stream = stack.enter_context(_tls().wrap_socket(stream, server_hostname=host))
            connection = stack.enter_context(closing(HTTPConnection(host, port)))
            connection.sock = stream
            connection.request("POST", target, body, {"Host": parts.netloc, "Connection": "close", **headers})
            with connection.getresponse() as reply:
                _time_left(deadline)  # Headers that were cut off look complete.
                return reply.status
    except (OSError, HTTPException) as error:
        if time.monotonic() >= deadline or isinstance(error, TimeoutError):
            raise Undeliverable(f"No reply within {seconds:g} seconds.") from None
        raise Undeliverable(_describe(error)) from None


def _connect(addresses: list[str], port: int, deadline: float) -> socket.socket:
    for address in addresses[:-1]:
        with suppress(OSError):
            return socket.create_connection((address, port), _time_left(deadline) / 2)
    return socket.create_connection((addresses[-1], port), _time_left(deadline))


@contextmanager
def _cut_off(stream: socket.socket, deadline: float) -> Iterator[None]:
    """A socket's timeout starts again with each byte, so a receiver that drips its reply would never meet it."""

    def hang_up() -> None:
        with suppress(OSError):
            twin.shutdown(socket.SHUT_RDWR)

    stream.settimeout(_time_left(deadline))
    with stream.dup() as twin:  # TLS takes over the original.
        timer = threading.Timer(_time_left(deadline), hang_up)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()


def _time_left(deadline: float) -> float:
    if (seconds := deadline - time.monotonic()) <= 0:
        raise TimeoutError
    return seconds


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()


def _describe(error: Exception) -> str:
    match error:
        case ssl.SSLCertVerificationError():
            return "The TLS certificate is not trusted, has expired or is for another name."
        case ssl.SSLError():
            return "The TLS handshake failed."
        case ConnectionRefusedError():
            return "The connection was refused."
        case OSError():
            return "The connection failed or was closed before a reply."
    return "The reply was not HTTP, or its headers were too large."
