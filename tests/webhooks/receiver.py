"""A webhook receiver on loopback."""

import hmac
import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple


class Received(NamedTuple):
    path: str
    headers: dict
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    def is_signed_with(self, secret):
        return (
            self.headers["X-Cortex-Signature"] == "sha256=" + hmac.new(secret.encode(), self.body, "sha256").hexdigest()
        )


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        server = self.server
        request = Received(self.path, dict(self.headers), self.rfile.read(int(self.headers["Content-Length"])))
        is_stalling = server.is_stalling
        (server.stalled if is_stalling else server.received).append(request)
        with suppress(OSError):
            self.wfile.write(f"HTTP/1.1 {server.status} Reply\r\nLocation: /elsewhere\r\nX-Drip: ".encode())
            while is_stalling and not server.closing.wait(0.05):
                self.wfile.write(b".")
            self.wfile.write(b"\r\n\r\n")


class Receiver(ThreadingHTTPServer):
    """Answers with `status`. While `is_stalling`, it drips a reply that never ends."""

    status = 200
    is_stalling = False

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/hook"
        self.received, self.stalled, self.closing = [], [], threading.Event()


@contextmanager
def receiving(tls=None):
    with Receiver() as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
