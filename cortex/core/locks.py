from hashlib import blake2b

from django.db import connection


def hold_lock(*name: str) -> None:
    """Wait for the named lock, and keep it until the transaction ends. For rules that no single row guards."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_key(name)])


def try_lock(*name: str) -> bool:
    """`hold_lock`, unless someone else has it."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [_key(name)])
        return bool(cursor.fetchone()[0])


def _key(name: tuple[str, ...]) -> int:
    return int.from_bytes(blake2b("\x1f".join(name).encode(), digest_size=8).digest(), signed=True)
