"""The log as a queue.

Transactions commit in another order than they start, so a reader that followed IDs or times would skip a slow
transaction's events. Events therefore get their position after they have committed, from one numberer at a time.
"""

import logging
from collections.abc import Callable

from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import Max

from cortex.core.locks import hold_lock
from cortex.events.models import Event, Reader

BATCH_SIZE = 500
# The numberer keeps its place like a reader, so that no position is given twice after events were erased.
NUMBERER = "positions"

logger = logging.getLogger(__name__)

_NUMBER = """
    UPDATE events_event AS event SET position = fresh.position FROM (
        SELECT id, row_number() OVER (ORDER BY id) + %s AS position
        FROM (SELECT id FROM events_event WHERE position IS NULL ORDER BY id LIMIT %s) AS oldest
    ) AS fresh WHERE event.id = fresh.id
"""


@transaction.atomic
def number_new_events(limit: int = BATCH_SIZE) -> int:
    hold_lock("event positions")
    last = last_position()
    with connection.cursor() as cursor:
        cursor.execute(_NUMBER, [last, limit])
        count = int(cursor.rowcount)
    if count:
        Reader(name=NUMBERER, position=last + count).save()
    return count


def last_position() -> int:
    if numberer := Reader.objects.filter(name=NUMBERER).first():
        return numberer.position
    return Event.objects.filter(position__isnull=False).aggregate(last=Max("position"))["last"] or 0


def consume(name: str, handle: Callable[[Event], None], *, wanted: Callable[[Event], bool] = lambda _: True) -> int:
    """Pass each new event to `handle` exactly once: what it writes commits together with the reader's place."""
    Reader.objects.get_or_create(name=name)
    count = 0
    while True:
        number_new_events()
        with transaction.atomic():
            reader = Reader.objects.select_for_update(skip_locked=True).filter(name=name).first()
            if reader is None:
                return count  # Another worker is at it.
            events = list(Event.objects.filter(position__gt=reader.position).order_by("position")[:BATCH_SIZE])
            if not events:
                return count
            for event in filter(wanted, events):
                _handle(name, handle, event)
            Reader.objects.filter(name=name).update(position=events[-1].position)
        count += len(events)


def _handle(name: str, handle: Callable[[Event], None], event: Event) -> None:
    try:
        with transaction.atomic():
            handle(event)
    except (OperationalError, InterfaceError):
        raise  # The next sweep tries again.
    except Exception:
        # A fault that one event brings out must not hold up every later event.
        logger.exception("The %s reader failed on %s and went on.", name, event.id)
