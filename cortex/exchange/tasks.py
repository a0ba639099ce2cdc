import threading

from celery import shared_task

from cortex.exchange.jobs import running, uploads

# One import at a time in a process, so the worker's other threads stay free for mail and webhooks.
_turn = threading.Lock()


@shared_task
def run_imports() -> None:
    if _turn.acquire(blocking=False):
        try:
            running.run_due()
        finally:
            _turn.release()


@shared_task
def forget_old_imports() -> None:
    uploads.forget_old()
