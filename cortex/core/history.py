"""History is append-only, and the database enforces it."""

from collections.abc import Iterator
from contextlib import contextmanager

import pgtrigger


def append_only(*mutable_fields: str) -> list[pgtrigger.Trigger]:
    """Triggers that refuse to delete a row, or to change anything but the named fields."""
    return [
        pgtrigger.ReadOnly(name="never_changed", exclude=list(mutable_fields) or None),
        pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete),
    ]


@contextmanager
def erasing_history() -> Iterator[None]:
    """Lift the triggers, for the few actions whose purpose is to erase."""
    with pgtrigger.ignore():
        yield
