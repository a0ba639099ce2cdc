"""A client that costs little beside the server: one kept-alive connection, and no parsing while the clock runs."""

import json
import re
from dataclasses import dataclass, field
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from time import perf_counter
from typing import Any
from urllib.parse import urlencode, urlsplit

import click


@dataclass(frozen=True)
class Call:
    path: str
    query: dict[str, str] = field(default_factory=dict)
    body: dict[str, Any] | None = None
    status: int = 200
    shows: str = ""
    """Text that the answer must hold, so that an empty list never passes for a quick one."""

    @property
    def method(self) -> str:
        return "GET" if self.body is None else "POST"

    @property
    def target(self) -> str:
        return f"{self.path}?{urlencode(self.query)}" if self.query else self.path


@dataclass(frozen=True)
class Answer:
    seconds: float
    content: bytes


class Client:
    def __init__(self, url: str, api_key: str = "") -> None:
        self.url, self.api_key = url, api_key
        self.cookies: SimpleCookie = SimpleCookie()
        self._connection = HTTPConnection(urlsplit(url).netloc, timeout=120)
        self._last_used = perf_counter()

    def close(self) -> None:
        """A server that is stopping waits for its open connections."""
        self._connection.close()

    def sign_in(self, path: str, **fields: str) -> None:
        form = self.send(Call(path)).content.decode()
        [token, *_] = re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', form)
        self.send(Call(path, body={**fields, "csrfmiddlewaretoken": token}, status=302))

    def send(self, call: Call) -> Answer:
        if call.path.startswith("/api/"):
            headers = {"Authorization": f"Bearer {self.api_key}", "Content-Type": "application/json"}
            encode = json.dumps
        else:
            cookies = "; ".join(f"{name}={cookie.coded_value}" for name, cookie in self.cookies.items())
            headers = {"Cookie": cookies, "Content-Type": "application/x-www-form-urlencoded"}
            encode = urlencode
        body = b"" if call.body is None else encode(call.body).encode()
        seconds, status, cookies_set, content = self.exchange(call, headers, body)
        for cookie in cookies_set:
            self.cookies.load(cookie)
        if status != call.status or call.shows.encode() not in content:
            wanted = f"{call.status} with “{call.shows}”" if call.shows else call.status
            raise click.ClickException(f"{call.method} {call.target} gave {status}, not {wanted}: {content[:300]!r}")
        return Answer(seconds, content)

    def exchange(self, call: Call, headers: dict[str, str], body: bytes) -> tuple[float, int, list[str], bytes]:
        if perf_counter() - self._last_used > 20:  # The server may have hung up by now.
            self._connection.close()
            self._connection.connect()
        target, start = call.target, perf_counter()
        self._connection.request(call.method, target, body or None, headers)
        response = self._connection.getresponse()
        content = response.read()
        self._last_used = perf_counter()
        return self._last_used - start, response.status, response.headers.get_all("Set-Cookie", []), content
