"""Runs Celery's worker and scheduler: one each for `cortex worker` and `cortex beat`, both for `cortex serve`."""

import logging
import os
import signal
import socket
import sys
import threading
from datetime import UTC, datetime
from typing import Any

from celery import beat, signals
from celery.schedules import schedule
from django.conf import settings
from django.db import close_old_connections

from cortex.core.jobs import app
from cortex.runtime import pulse
from cortex.runtime.imports import loading_code
from cortex.runtime.signals import exit_on
from cortex.runtime.startup import set_up
from cortex.runtime.supervisor import die_with_parent

DEFAULT_THREADS = 4

logger = logging.getLogger(__name__)


class Sweeps(beat.Scheduler):
    """Keeps no record of past runs. Everything is due at the start, which makes up for any time spent down."""

    def setup_schedule(self) -> None:
        self.merge_inplace(self.app.conf.beat_schedule)
        for entry in self.schedule.values():
            entry.last_run_at = datetime(2000, 1, 1, tzinfo=UTC)
            if isinstance(entry.schedule, schedule):
                # The next one does the same work, so none need pile up while the workers are away.
                entry.options = {"expires": entry.schedule.seconds, **(entry.options or {})}


def run_beat() -> None:
    signals.after_task_publish.connect(pulse.touch)
    beat.Service(app, scheduler_cls=Sweeps, max_interval=5).start()


def run_worker(threads: int = DEFAULT_THREADS, *, with_beat: bool = False) -> int:
    """Work until SIGTERM or Ctrl-C, finish the tasks in hand, and return the exit status."""
    exit_on(signal.SIGINT, signal.SIGTERM, status=0)
    os.chdir("/")  # Celery prefers the working directory when it imports tasks.
    signals.task_prerun.connect(_recycle_connections)
    signals.task_postrun.connect(_recycle_connections)
    signals.task_success.connect(pulse.touch)
    # The worker without Celery's command-line wrapper, which takes over logging and is seconds slow to heed a signal.
    worker = app.WorkController(
        hostname=f"{os.getpid()}@{socket.gethostname()}",
        pool_cls="threads",
        concurrency=threads,
        # With the memory broker a limit stalls the worker for seconds, and there is no other worker to be fair to.
        prefetch_multiplier=1 if settings.REDIS_URL else 0,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    if with_beat:
        threading.Thread(target=_run_beat_or_exit, name="beat", daemon=True).start()
    worker.start()
    return worker.exitcode or 0


def _recycle_connections(**_: Any) -> None:
    close_old_connections()  # As around a request: drops those that are broken or too old.


def _run_beat_or_exit() -> None:
    try:
        run_beat()
    except Exception:
        logger.exception("The scheduler failed.")
    os._exit(1)  # A worker without sweeps would look healthy and do nothing. The supervisor restarts both.


if __name__ == "__main__":
    die_with_parent(int(sys.argv[1]))
    with loading_code():
        set_up()
        app.loader.import_default_modules()
    sys.exit(run_worker(with_beat=True))
