"""Requests as only a real connection can send them."""

import socket

import httpx
import pytest

from cortex.accounts.actor import ALL_SCOPES
from tests.runtime.server import cortex, running_server


@pytest.fixture(scope="module")
def api(new_home):
    home = new_home()
    with running_server(home, "--no-jobs") as server:
        cortex(home, "workspace", "add", "acme")
        cortex(home, "user", "add", "ana", "--tier", 4)
        key = cortex(home, "token", "add", "ana", *(f"--scope={scope}" for scope in ALL_SCOPES)).stdout.strip()
        headers = {"Authorization": f"Bearer {key}"}
        with httpx.Client(base_url=f"{server.url}/api/v2", headers=headers, trust_env=False) as client:
            yield client


def test_a_write_whose_body_breaks_off_does_nothing(api):
    keys = api.get("/auth/api-keys").json()["data"]
    head = (
        f"POST /api/v2/auth/api-keys HTTP/1.1\r\nHost: localhost\r\nAuthorization: {api.headers['Authorization']}\r\n"
    )
    for ending in ("Content-Length: 23\r\n\r\n", "Transfer-Encoding: chunked\r\n\r\nzz\r\n{}"):
        with socket.create_connection(("127.0.0.1", api.base_url.port)) as connection:
            connection.sendall((head + ending).encode())
            connection.shutdown(socket.SHUT_WR)
            assert b" 201 " not in connection.recv(1000)
    assert api.post("/auth/api-keys", content=iter([b'{"name": ', b'"Chunked"}'])).json()["data"]["name"] == "Chunked"
    assert len(api.get("/auth/api-keys").json()["data"]) == len(keys) + 1


def test_refusing_a_large_request_keeps_the_connection_usable(api):
    statuses = {
        api.post("/artifacts", content=b"x" * 500_000, headers={"Authorization": ""}).status_code for _ in range(40)
    }
    assert statuses == {401}


@pytest.mark.parametrize("content_type", ["a/b; x*=bogus''%ff", "application/json; charset=rot13"])
def test_an_unreadable_content_type_is_ignored(api, content_type):
    assert api.get("/me?x=1", headers={"Content-Type": content_type}).status_code == 200
