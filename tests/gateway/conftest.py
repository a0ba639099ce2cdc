import json
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import httpx
import pytest

from tests.gateway.client import Client, Gateway
from tests.runtime.server import PATIENCE_SECONDS, cortex, running_server

RATES = {"CORTEX_RATE_LIMITS": "9999,4,9999,9999,9999"}  # Only `hasty` is a contributor.


def populate(home):
    root = str(Path(__file__).parents[2])
    result = cortex(home, "manage", "shell", "-v0", "-c", "import tests.gateway.people", PYTHONPATH=root)
    assert result.returncode == 0, result.stderr
    return SimpleNamespace(home=home, **json.loads(result.stdout))


@pytest.fixture(scope="module")
def site(new_home):
    """A gateway beside `cortex serve`."""
    with running_server(new_home(), **RATES) as server, Gateway(server.home, **RATES) as gateway:
        yield SimpleNamespace(server=server, gateway=gateway, **vars(populate(server.home)))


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
