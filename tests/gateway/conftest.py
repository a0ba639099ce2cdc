from contextlib import ExitStack
from types import SimpleNamespace

import httpx
import pytest

from tests.client.backstage import RATES
from tests.gateway.client import Client, Gateway
from tests.gateway.people import make_people
from tests.runtime.server import PATIENCE_SECONDS


@pytest.fixture(scope="session")
def people(backstage):
    return backstage(make_people)


@pytest.fixture(scope="module")
def site(shared_server, people):
    """A gateway beside `cortex serve`."""
    with Gateway(shared_server.home, **RATES) as gateway:
        yield SimpleNamespace(server=shared_server, gateway=gateway, home=shared_server.home, **people)


@pytest.fixture
def connect(site):
    with ExitStack() as stack:

        def connect(name="member", **options):
            workspace_id = site.other if name == "outsider" else site.workspace
            return stack.enter_context(Client(site.gateway, site.keys[name], workspace_id, **options))

        yield connect


@pytest.fixture(scope="module")
def api(site):
    with httpx.Client(base_url=f"{site.server.url}/api/v2", trust_env=False, timeout=PATIENCE_SECONDS) as http:

        def api(method, path, by="member", **options):
            response = http.request(method, path, headers={"Authorization": f"Bearer {site.keys[by]}"}, **options)
            assert response.is_success, response.text
            return response.json()["data"] if response.content else None

        yield api


@pytest.fixture
def new_thread(site, api):
    fields = {"subcortex_id": site.subcortex, "title": "Why is billing slow?", "body_md": "It takes minutes at noon."}
    return lambda by="member", **more: api("POST", "/threads", by, json=fields | more)["id"]
