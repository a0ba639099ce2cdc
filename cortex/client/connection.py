"""What every call has in common: the address, the key, retries and the envelope."""

import os
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, Self
from uuid import uuid4

import httpx

from cortex.client.errors import NotConfigured, Unreachable, refusal, unexpected
from cortex.client.retries import Patience, may_pass

BASE = "/api/v2"
PAGE_SIZE = 100


class Connection:
    def __init__(
        self,
        url: str | None = None,
        token: str | None = None,
        *,
        timeout: float = 30,
        retries: int = 4,
        max_wait: float = 60,
        transport: httpx.BaseTransport | None = None,
    ) -> None:
        self.url = _clean_url(_setting(url, "CORTEX_URL"))
        self.retries, self.max_wait = retries, max_wait
        headers = {"Authorization": f"Bearer {_clean_token(_setting(token, 'CORTEX_TOKEN'))}"}
        self._http = httpx.Client(headers=headers, timeout=timeout, transport=transport, follow_redirects=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def request(
        self,
        method: str,
        path: str,
        *,
        json: Any = None,
        params: Mapping[str, Any] | None = None,
        idempotency_key: str | None = None,
    ) -> Any:
        """Call any route, such as "/me", and return the answer's `data`, or None if it has no body."""
        response = self.send(method, path, json=json, params=params, idempotency_key=idempotency_key)
        return None if response.status_code == httpx.codes.NO_CONTENT else envelope(response)["data"]

    def pages(self, path: str, **params: Any) -> Iterator[Any]:
        """Each row of a list. A page is fetched only when its first row is wanted; `limit` is a page's size."""
        params = {"limit": PAGE_SIZE, **params}
        while True:
            page = envelope(self.send("GET", path, params=params))
            yield from page["data"]
            if not page.get("pagination", {}).get("has_more"):
                return
            params["cursor"] = page["pagination"]["cursor"]

    def send(self, method: str, path: str, *, idempotency_key: str | None = None, **options: Any) -> httpx.Response:
        """A successful response. Every attempt at a write has the same key, so it happens only once."""
        if method.upper() not in ("GET", "HEAD"):
            options["headers"] = {"Idempotency-Key": idempotency_key or str(uuid4()), **options.get("headers", {})}
        patience = self.patience()
        while True:
            try:
                response = self.attempt(method, path, **options)
            except Unreachable:
                if not patience.waited():
                    raise
            else:
                if response.is_success:
                    return response
                if not (may_pass(response) and patience.waited(response)):
                    raise refusal(response)

    def attempt(
        self, method: str, path: str, *, params: Mapping[str, Any] | None = None, stream: bool = False, **options: Any
    ) -> httpx.Response:
        """One request, whatever its status. With `stream`, the caller reads and closes a successful response."""
        query = {name: _query_value(value) for name, value in (params or {}).items() if value is not None}
        address = self._address(path)
        request = self._http.build_request(method, address.copy_merge_params(query) if query else address, **options)
        try:
            response = self._http.send(request, stream=stream)
            if not response.is_success:
                response.read()
        except httpx.RequestError as error:
            raise self.unreachable(error) from error
        return response

    def patience(self) -> Patience:
        return Patience(self.retries, self.max_wait)

    def unreachable(self, error: httpx.RequestError) -> Unreachable:
        return Unreachable(f"Cannot reach Cortex at {self.url}: {str(error).rstrip('.') or type(error).__name__}.")

    def _address(self, path: str) -> httpx.URL:
        """Always built on our own address, so that nothing in an answer can send the key elsewhere."""
        path = path.removeprefix(f"{self.url}/")
        if path.startswith("//") or httpx.URL(path).scheme:
            raise ValueError(f"{path} is not at {self.url}, and the key is sent nowhere else.")
        route = f"/{path.removeprefix('/')}".removeprefix(f"{BASE}/").lstrip("/")
        return httpx.URL(f"{self.url}{BASE}/{route}")


def envelope(response: httpx.Response) -> dict[str, Any]:
    try:
        body = response.json()
    except ValueError:
        body = None
    if not isinstance(body, dict) or "data" not in body:
        raise unexpected(response)
    return body


def given(**fields: Any) -> dict[str, Any]:
    """A JSON body of the fields that have a value."""
    return {
        name: value.isoformat() if isinstance(value, date) else value
        for name, value in fields.items()
        if value is not None
    }


def _query_value(value: Any) -> str:
    if isinstance(value, list | tuple | set | frozenset):
        return ",".join(map(_query_value, value))
    if isinstance(value, bool):
        return str(value).lower()
    return value.isoformat() if isinstance(value, date) else str(value)


def _setting(value: str | None, variable: str) -> str:
    if found := (os.environ.get(variable, "") if value is None else value).strip():
        return found
    raise NotConfigured(f"{variable} is not set.")


def _clean_url(text: str) -> str:
    try:
        url = httpx.URL(text)
    except httpx.InvalidURL:
        url = httpx.URL()
    if url.scheme not in ("http", "https") or not url.host or url.userinfo or url.query or url.fragment:
        raise NotConfigured("CORTEX_URL must be a plain address, such as https://cortex.example.com.")
    return str(url).rstrip("/").removesuffix(BASE)


def _clean_token(token: str) -> str:
    # Refused here, because httpx would quote the header in its error.
    if not (token.isascii() and token.isprintable()):
        raise NotConfigured("CORTEX_TOKEN has characters that no key has.")
    return token
