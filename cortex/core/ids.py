"""IDs are a prefix and a ULID, such as artifact_01JH8Q5N3V6W7X8Y9Z0ABCDEFG. They sort by time of creation."""

from functools import partial
from typing import TYPE_CHECKING, Any

from django.db import models
from ulid import ULID

ULID_PATTERN = "[0-9A-HJKMNP-TV-Z]{26}"
MAX_ID_LENGTH = 40

if TYPE_CHECKING:
    _CharField = models.CharField[str, str]
else:
    _CharField = models.CharField


def new_id(prefix: str) -> str:
    return f"{prefix}_{ULID()}"


class IdField(_CharField):
    """Holds an ID. Bytewise collation keeps comparisons cheap and the order the same on every server."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": MAX_ID_LENGTH, "db_collation": "C", **kwargs})

    def db_type(self, connection: Any) -> str:
        # Spelt "varchar", each key would get a second index from Django, for LIKE queries that we never run.
        return f"character varying({self.max_length})"


def primary_id(prefix: str) -> IdField:
    return IdField(primary_key=True, default=partial(new_id, prefix), editable=False)
