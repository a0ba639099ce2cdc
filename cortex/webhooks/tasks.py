import logging
import threading
import time

from celery import shared_task
from django.db import connection

from cortex.webhooks import deliveries

MAX_SENDERS = 8
TURN_SECONDS = 2

logger = logging.getLogger(__name__)

_free_senders = threading.BoundedSemaphore(MAX_SENDERS)


@shared_task
def deliver_webhooks() -> None:
    """Receivers are waited for in threads of their own, so a slow one never holds a worker's."""
    deliveries.queue_new_events()
    for webhook_id in deliveries.waiting_webhook_ids():
        if not _free_senders.acquire(blocking=False):
            return
        threading.Thread(target=_take_turn, args=[webhook_id], name=webhook_id, daemon=False).start()


@shared_task
def prune_deliveries() -> None:
    deliveries.prune()


def _take_turn(webhook_id: str) -> None:
    end = time.monotonic() + TURN_SECONDS
    try:
        while time.monotonic() < end and deliveries.send_next(webhook_id):
            pass
    except Exception:
        logger.exception("Sending to %s stopped. A later sweep goes on.", webhook_id)
    finally:
        _free_senders.release()
        connection.close()
