import socket
from contextlib import suppress

import pytest
from django.db import transaction

from cortex.core import jobs
from cortex.runtime.postgres import EmbeddedPostgres
from cortex.runtime.tasks import clear_expired_sessions
from tests.runtime.server import PATIENCE_SECONDS, Background, cortex, query, refusal, running_server, wait_for

HURRY_THEN_WAIT = """
import time
from cortex.core.jobs import hurry
from cortex.runtime.tasks import clear_expired_sessions
for _ in range({times}):
    hurry(clear_expired_sessions)
print("hurried", flush=True)
time.sleep(600)
"""


@pytest.fixture
def sessions(home):
    """Stores one live and one expired session, and gives a function that lists those left."""
    with EmbeddedPostgres(home).in_use():
        query(home, "DELETE FROM django_session")
        query(home, "INSERT INTO django_session VALUES ('live', '', '2999-01-01'), ('expired', '', '2001-01-01')")
        yield lambda: [key for (key,) in query(home, "SELECT session_key FROM django_session")]


def test_serve_runs_the_sweeps_at_start_without_redis(home, sessions):
    with running_server(home) as server:
        wait_for(lambda: sessions() == ["live"], "the sweep")
    assert "WARNING" not in server.output
    assert "ERROR" not in server.output


def test_worker_and_beat_run_the_sweeps_through_redis(home, sessions, redis_url):
    with (
        Background(home, "beat", REDIS_URL=redis_url) as beat,
        Background(home, "worker", REDIS_URL=redis_url) as worker,
    ):
        wait_for(lambda: sessions() == ["live"], "the sweep")
        assert (beat.stop(), worker.stop()) == (0, 0)


def test_a_hurried_task_runs_without_a_sweep(home, sessions, redis_url):
    with (
        Background(home, "manage", "shell", "-c", HURRY_THEN_WAIT.format(times=1), REDIS_URL=redis_url),
        Background(home, "worker", REDIS_URL=redis_url),
    ):
        wait_for(lambda: sessions() == ["live"], "the hurried task")


def test_a_broker_that_never_answers_holds_up_nobody(home):
    script = HURRY_THEN_WAIT.format(times=2 * jobs.MAX_WAITING_NUDGES)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(PATIENCE_SECONDS)
        url = f"redis://127.0.0.1:{silent.getsockname()[1]}/0"
        with Background(home, "manage", "shell", "-c", script, REDIS_URL=url) as caller, silent.accept()[0]:
            caller.wait_for_output("hurried")


@pytest.mark.parametrize(("url", "nudges"), [("redis://127.0.0.1/0", 1), ("", 0)], ids=["Redis", "no Redis"])
def test_only_committed_work_is_hurried(db, settings, django_capture_on_commit_callbacks, url, nudges):
    settings.REDIS_URL = url
    with django_capture_on_commit_callbacks(execute=False) as callbacks:
        jobs.hurry(clear_expired_sessions)
        with suppress(ZeroDivisionError), transaction.atomic():
            jobs.hurry(clear_expired_sessions)
            raise ZeroDivisionError
    assert len(callbacks) == nudges


def test_every_sweep_names_a_real_task(settings):
    jobs.app.loader.import_default_modules()
    assert {sweep["task"] for sweep in settings.CELERY_BEAT_SCHEDULE.values()} <= set(jobs.app.tasks)


@pytest.mark.parametrize("command", ["worker", "beat"])
def test_without_redis_the_job_commands_point_to_serve(tmp_path, command):
    assert "needs REDIS_URL" in refusal(cortex(tmp_path, command))
