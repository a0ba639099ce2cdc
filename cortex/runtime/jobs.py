"""Runs Celery's worker and scheduler: one each for `cortex worker` and `cortex beat`, both for `cortex serve`."""

import logging
import os
import socket
import sys
import threading
import warnings
from datetime import UTC, datetime
from typing import Any

from celery import beat, signals
from celery.exceptions import SecurityWarning
from celery.schedules import schedule
from django.conf import settings
from django.db import close_old_connections

from cortex.core.jobs import app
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
                entry.options.setdefault("expires", entry.schedule.seconds)


def run_beat() -> None:
    beat.Service(app, scheduler_cls=Sweeps, max_interval=5).start()


def run_worker(threads: int = DEFAULT_THREADS) -> int:
    """Work until SIGTERM or Ctrl-C, and return the exit status."""
    os.chdir("/")  # Celery prefers the working directory when it imports tasks.
    warnings.filterwarnings(
        "ignore", category=SecurityWarning
    )  # About running as root, which is the operator's choice.
    signals.setup_logging.connect(_keep_logging)
    signals.task_prerun.connect(_recycle_connections)
    signals.task_postrun.connect(_recycle_connections)
    worker = app.Worker(
        hostname=f"{os.getpid()}@{socket.gethostname()}",
        pool="threads",
        concurrency=threads,
        # With the memory broker a limit stalls the worker for seconds, and there is no other worker to be fair to.
        prefetch_multiplier=1 if settings.REDIS_URL else 0,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    return worker.exitcode or 0


def _keep_logging(**_: Any) -> None:
    """Celery leaves Django's logging alone if anything listens to this signal."""


def _recycle_connections(**_: Any) -> None:
    close_old_connections()  # As around a request: drops those that are broken or too old.


def _run_beat_or_exit() -> None:
    try:
        run_beat()
    except Exception:
        logger.exception("The scheduler failed.")
    os._exit(1)  # A worker without sweeps would look healthy and do nothing. The supervisor restarts both.


def main(supervisor: int) -> int:
    die_with_parent(supervisor)
    set_up()
    scheduler = threading.Thread(target=_run_beat_or_exit, name="beat", daemon=True)
    signals.worker_ready.connect(lambda **_: scheduler.start(), weak=False)
    return run_worker()


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])))
