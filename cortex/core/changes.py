"""Partial updates, where leaving a field out differs from setting it to None."""

from enum import Enum
from typing import Any, Final


class Unset(Enum):
    UNSET = "unset"


UNSET: Final = Unset.UNSET


def assign(row: object, **values: Any) -> list[str]:
    """Set the given attributes, and return the names of those that took a new value."""
    changed = [name for name, value in values.items() if value is not UNSET and getattr(row, name) != value]
    for name in changed:
        setattr(row, name, values[name])
    return changed
