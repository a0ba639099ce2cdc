from hashlib import blake2b

from django.db import connection


def hold_lock(*name: str) -> None:
    """Wait for the named lock, and keep it until the transaction ends. For rules that no single row guards."""
    key = int.from_bytes(blake2b("\x1f".join(name).encode(), digest_size=8).digest(), signed=True)
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [key])
