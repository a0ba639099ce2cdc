"""One real server for the whole test process, and on it a `space` for each test."""

from contextlib import ExitStack
from functools import cached_property
from uuid import uuid4

import pytest

from cortex.client import Client
from tests.client.errands import make_team

BODY = "## Context\n\nOrders arrive faster than we can bill them.\n\n## Decision\n\nPut a queue between the two.\n"
LINK = {"type": "url", "ref": "https://example.com/load-test", "note": "Load test"}


class Space:
    """A workspace with the subcortex "general". `space.member` is a Client, and `space.keys["member"]` its key.

    The agent is T2 with a new key's scopes; the others have every scope. The outsider is the admin of `other_id`.
    """

    def __init__(self, url, slug, clients, *, id, subcortex_id, other_id, keys):
        self.url, self.slug, self._clients = url, slug, clients
        self.id, self.subcortex_id, self.other_id, self.keys = id, subcortex_id, other_id, keys

    admin = cached_property(lambda self: self.client("admin"))
    steward = cached_property(lambda self: self.client("steward"))
    member = cached_property(lambda self: self.client("member"))
    reader = cached_property(lambda self: self.client("reader"))
    agent = cached_property(lambda self: self.client("agent"))
    outsider = cached_property(lambda self: self.client("outsider"))

    def client(self, who, url=None, **options):
        return self._clients.enter_context(Client(url or self.url, self.keys[who], **options))

    def environment(self, who="agent"):
        return {"CORTEX_URL": self.url, "CORTEX_TOKEN": self.keys[who]}

    def subcortex(self, slug):
        body = {"workspace_id": self.id, "slug": slug, "name": slug.title()}
        return self.admin.request("POST", "/subcortexes", json=body)

    def artifact(self, state="accepted", **fields):
        """Written by the member. `state` is a status, or "revised" for accepted with a pending revision."""
        fields = {"title": "Queue orders before billing", "body_md": BODY, "evidence_links": [LINK], **fields}
        place = {"workspace_id": self.id, "subcortex_id": self.subcortex_id}
        status = "draft" if state == "draft" else "proposed"
        made = self.member.create_artifact(status=status, **{**place, **fields})
        path = f"/artifacts/{made['id']}"
        if state not in ("draft", "proposed"):
            made = self.steward.request("POST", f"{path}/accept")
        if state == "revised":
            made = self.member.suggest_revision(made["id"], body_md=made["body_md"] + "\nRetry three times.\n")
        elif state == "deprecated":
            made = self.steward.request("POST", f"{path}/deprecate", json={"reason": "We no longer bill."})
        elif state == "superseded":
            self.artifact(title="Stream orders to billing", supersedes_id=made["id"])
            made = self.member.request("GET", path)
        return made


@pytest.fixture(scope="session")
def server(shared_server):
    return shared_server


@pytest.fixture(scope="session")
def new_space(server, backstage):
    """For a fixture of a wider scope than `space`."""
    with ExitStack() as clients:

        def make():
            slug = f"team-{uuid4().hex[:8]}"
            return Space(server.url, slug, clients, **backstage(make_team, slug))

        yield make


@pytest.fixture
def space(new_space):
    return new_space()


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
