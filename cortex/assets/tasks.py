"""Slow work runs in a thread of its own, one of each kind in a process, so it never holds a worker's."""

import logging
import threading
from collections.abc import Callable

from celery import shared_task
from django.db import connection

from cortex.assets import blobs, orphans, projecting, repair
from cortex.assets.actions import uploads

logger = logging.getLogger(__name__)

_projecting, _repairing = threading.Lock(), threading.Lock()


@shared_task
def make_projections() -> None:
    if projecting.due().exists():
        _start(_make_until_shutdown, _projecting, daemon=False)


@shared_task
def repair_files() -> None:
    _start(repair.repair, _repairing, daemon=True)  # It may be cut off anywhere.


@shared_task
def discard_released_files() -> int:
    return blobs.discard_released(limit=repair.MAX_PER_RUN) + orphans.clear_removed_workspaces(repair.MAX_PER_RUN)


@shared_task
def forget_expired_uploads() -> int:
    return uploads.forget_expired_uploads()


def _make_until_shutdown() -> None:
    while threading.main_thread().is_alive() and projecting.make_next():
        pass


def _start(work: Callable[[], object], turn: "threading.Lock", *, daemon: bool) -> None:
    def run() -> None:
        try:
            work()
        except Exception:
            logger.exception("%s stopped. A later sweep goes on.", work.__name__)
        finally:
            turn.release()
            connection.close()

    if turn.acquire(blocking=False):
        threading.Thread(target=run, name=work.__name__, daemon=daemon).start()
