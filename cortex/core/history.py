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


class Bookkeeping(pgtrigger.Trigger):
    """It keeps derived rows in step and refuses nothing, so it is never lifted."""


@contextmanager
def erasing_history() -> Iterator[None]:
    """Lift the triggers that guard history, for the few actions whose purpose is to erase."""
    guards = (each.get_uri(model) for model, each in pgtrigger.registered() if not isinstance(each, Bookkeeping))
    with pgtrigger.ignore(*guards):
        yield
