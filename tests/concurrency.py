"""Races between real database connections. Tests that use these need `django_db(transaction=True)`."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

from django.db import connection, connections, transaction

PATIENCE = 30


def race(*callables):
    """Start them together, each on a connection of its own. Returns what each returned or raised, in order."""
    start = threading.Barrier(len(callables))

    def run(call):
        try:
            with connection.cursor() as cursor:
                cursor.execute(f"SET lock_timeout = '{PATIENCE}s'")
            start.wait(PATIENCE)
            return call()
        except Exception as error:
            return error
        finally:
            connections.close_all()

    with ThreadPoolExecutor(len(callables)) as pool:
        return list(pool.map(run, callables))


def overlap(first, second):
    """A race with a fixed order: `first` runs, and commits only when `second` waits for it or has finished."""
    first_ran, second_ended = threading.Event(), threading.Event()

    def lead():
        with transaction.atomic():
            try:
                result = first()
            finally:
                first_ran.set()
            deadline = time.monotonic() + PATIENCE
            while not (second_ended.wait(0.005) or _is_blocking_another()):
                assert time.monotonic() < deadline, "The second call neither ended nor waited for the first."
            return result

    def follow():
        first_ran.wait(PATIENCE)
        try:
            return second()
        finally:
            second_ended.set()

    return race(lead, follow)


def _is_blocking_another():
    with connection.cursor() as cursor:
        cursor.execute("SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))")
        return cursor.rowcount > 0
