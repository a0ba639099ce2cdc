import gc
import os

import pytest
from django.conf import settings

from cortex.runtime import home
from cortex.runtime.postgres import EmbeddedPostgres

pytest_plugins = ["tests.fixtures", "tests.smtp", "tests.client.backstage"]


def pytest_collection_finish():
    """Modules and collected tests live to the end, so the garbage collector need not keep walking them."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    """pytest-django calls this before it makes the test database: the moment to start a throwaway PostgreSQL."""
    if os.environ.get("CORTEX_TEST_DATABASE_URL"):
        yield
        return
    home.prepare(settings.CORTEX_HOME)
    with EmbeddedPostgres(settings.CORTEX_HOME, durable=False).in_use():
        yield
