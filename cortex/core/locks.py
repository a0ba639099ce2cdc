from collections.abc import Iterator
from contextlib import contextmanager, suppress
from hashlib import blake2b

from django.db import Error, connection


def hold_lock(*name: str) -> None:
    """Wait for the named lock, and keep it until the transaction ends. For rules that no single row guards."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_key(name)])


def try_lock(*name: str) -> bool:
    """`hold_lock`, unless someone else has it."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [_key(name)])
        return bool(cursor.fetchone()[0])


def try_shared_lock(*name: str) -> bool:
    """Like `try_lock`, but any number may have it so at once."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock_shared(%s)", [_key(name)])
        return bool(cursor.fetchone()[0])


@contextmanager
def holding_lock(*name: str) -> Iterator[None]:
    """Wait for the named lock, and keep it for the block, whatever transactions begin and end there."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_key(name)])
    try:
        yield
    finally:
        with suppress(Error), connection.cursor() as cursor:  # A connection that is lost has released it.
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_key(name)])


def _key(name: tuple[str, ...]) -> int:
    return int.from_bytes(blake2b("\x1f".join(name).encode(), digest_size=8).digest(), signed=True)
