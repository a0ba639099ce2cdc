import shutil
import subprocess

import pytest
import redis

from tests.runtime.server import free_port, wait_for


@pytest.fixture(scope="session")
def home(new_home):
    """Shared, so each test leaves it stopped."""
    return new_home()


@pytest.fixture
def redis_url(tmp_path):
    if not shutil.which("redis-server"):
        pytest.skip("needs redis-server")
    port = free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            wait_for(lambda: _answers(port), "Redis")
            yield f"redis://127.0.0.1:{port}/0"
        finally:
            process.terminate()


def _answers(port):
    try:
        with redis.Redis("127.0.0.1", port) as client:
            return client.ping()
    except redis.ConnectionError:
        return False
