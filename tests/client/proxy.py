"""A loopback proxy in front of the test's own server, which fails as networks and gateways do."""

import http.client
from contextlib import closing, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from types import SimpleNamespace


class _Handler(BaseHTTPRequestHandler):
    """Takes the next fault that is planned for this method and the end of this path."""

    def forward(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.seen.append(SimpleNamespace(method=self.command, path=self.path, headers=self.headers))
        name = "GET raw" if "/raw" in self.path else self.command
        fault = planned.pop(0) if (planned := self.server.faults.get(name)) else None
        if isinstance(fault, tuple):
            return self.answer(*fault, b"<h1>Not Cortex</h1>")
        if callable(fault):
            fault()
        passed_on = {name: value for name, value in self.headers.items() if (fault, name) != ("ignore range", "Range")}
        sent = {"cut request": body[: len(body) // 2], "garble request": _garbled(body)}.get(fault, body)
        with closing(http.client.HTTPConnection("127.0.0.1", self.server.target, timeout=90)) as upstream:
            upstream.request(self.command, self.path, sent, passed_on)
            if fault == "cut request":
                return None
            response = upstream.getresponse()
            content = response.read()
        if fault == "lose answer":
            return None
        content = {"cut answer": content[: len(content) // 2], "garble answer": _garbled(content)}.get(fault, content)
        headers = {name: value for name, value in response.getheaders() if name.lower() != "transfer-encoding"}
        return self.answer(response.status, headers, content)

    do_GET = do_HEAD = do_POST = do_PATCH = do_DELETE = forward

    def answer(self, status, headers, content):
        self.send_response_only(status)
        for name, value in {**headers, "Connection": "close"}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)


def _garbled(content):
    changed = bytearray(content)
    if changed:
        changed[-len(changed) // 4] ^= 1
    return bytes(changed)


@contextmanager
def flaky_proxy(port):
    """`faults` maps a method, or "GET raw", to what happens to its next requests.

    A fault is None, one of the handler's words, a `(status, headers)` to answer with, or a function to call first.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as proxy:
        proxy.target, proxy.faults, proxy.seen = port, {}, []
        proxy.url = f"http://127.0.0.1:{proxy.server_port}"
        Thread(target=proxy.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield proxy
        finally:
            proxy.shutdown()
