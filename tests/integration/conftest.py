import os
import shutil
import subprocess
from contextlib import suppress
from urllib.parse import quote

import pytest
import redis
from django.db import connection

from tests.runtime.server import free_port, wait_for
from tests.team import Team


class Redis:
    """Keeps nothing on disk, so stopping it loses every message."""

    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--dir", self.folder]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        wait_for(self._answers, "Redis")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def _answers(self):
        with suppress(redis.ConnectionError), redis.Redis("127.0.0.1", self.port) as client:
            return client.ping()


@pytest.fixture
def broker(tmp_path):
    if not shutil.which("redis-server"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("This test needs redis-server on the PATH.")
    server = Redis(tmp_path)
    server.start()
    yield server
    server.stop()


@pytest.fixture
def team(transactional_db):
    return Team()


@pytest.fixture
def environment(team, mailbox, settings):
    """Points real processes at the test's database, mail server and receiver."""
    database = {name: quote(str(value), safe="") for name, value in connection.settings_dict.items()}
    return {
        "DATABASE_URL": "postgres://{USER}:{PASSWORD}@{HOST}:{PORT}/{NAME}".format_map(database),
        "CORTEX_SECRET_KEY": settings.SECRET_KEY,
        "CORTEX_SMTP_URL": f"smtp://127.0.0.1:{settings.EMAIL_PORT}",
        "CORTEX_WEBHOOK_ALLOW": "127.0.0.1",
        "CORTEX_WEBHOOK_TIMEOUT": "3",
    }
