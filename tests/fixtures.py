"""The fixtures that tests of several packages share."""

import os
import shutil
from ipaddress import ip_network

import pytest
from django.core.cache import cache

from cortex.runtime import locks
from tests.runtime.server import running_server
from tests.team import Team
from tests.webhooks.receiver import receiving


@pytest.fixture
def team(db):
    """A workspace with one person of each tier, an agent and an outsider."""
    return Team()


@pytest.fixture(autouse=True)
def _forget_throttling(request):
    """The flush after a test that commits passes over the cache's table, since it has no model."""
    commits = "transactional_db" in request.fixturenames
    if commits:
        request.getfixturevalue("transactional_db")
    yield
    if commits:
        cache.clear()


@pytest.fixture(scope="session")
def new_home(tmp_path_factory):
    """`new_home()` is an empty data folder that has been served once. Copying one is far quicker than a first start."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    original = shared / "original"
    with locks.hold(shared / "original.lock"):
        if not original.exists():
            with running_server(own / "first", "--no-jobs") as server:
                pass
            server.home.rename(original)
    return lambda: shutil.copytree(original, tmp_path_factory.mktemp("copy") / "home")


@pytest.fixture
def receiver(settings):
    settings.WEBHOOK_ALLOW = [ip_network("127.0.0.1")]
    with receiving() as server:
        yield server
