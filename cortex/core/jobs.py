"""Background jobs. The database is the queue of record: a message only hurries work that a sweep would find anyway.

A task is a `shared_task` in an app's tasks.py, and must do no harm when run twice. Sweeps are listed in
`CELERY_BEAT_SCHEDULE`.
"""

import logging
import os
import queue
import threading
from contextlib import suppress
from functools import cache
from typing import Any, Protocol

from celery import Celery
from django.apps import apps
from django.conf import settings
from django.db import transaction

MAX_WAITING_NUDGES = 1000

logger = logging.getLogger(__name__)

# Without Celery's Django fix-up, which would put the working directory, often a user's repository, on the import path.
app = Celery("cortex", fixups=[])
app.config_from_object(settings, namespace="CELERY")
app.autodiscover_tasks(lambda: [config.name for config in apps.get_app_configs()])
app.set_default()


class NamedTask(Protocol):
    @property
    def name(self) -> str: ...


def hurry(task: NamedTask, *args: Any) -> None:
    """Once the transaction commits, ask a worker to run `task(*args)` ahead of its sweep. Never waits or fails."""
    if not settings.REDIS_URL:
        return
    name = task.name

    def nudge() -> None:
        with suppress(queue.Full):
            _outbox(os.getpid()).put_nowait((name, args))

    transaction.on_commit(nudge, robust=True)


@cache
def _outbox(pid: int) -> queue.Queue[tuple[str, tuple[Any, ...]]]:
    """A thread sends, so a broker that hangs holds up no request. No thread survives a fork, hence `pid`."""
    outbox: queue.Queue[tuple[str, tuple[Any, ...]]] = queue.Queue(MAX_WAITING_NUDGES)

    def send_forever() -> None:
        failing = False
        while True:
            name, args = outbox.get()
            try:
                app.send_task(name, args, retry=False, ignore_result=True)
                failing = False
            except Exception as error:
                if not failing:
                    logger.warning("Could not hurry %s, so jobs wait for their sweeps: %s", name, error)
                failing = True

    threading.Thread(target=send_forever, name=f"hurry-{pid}", daemon=True).start()
    return outbox
