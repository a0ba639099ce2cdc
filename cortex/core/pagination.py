"""Keyset pagination: a page starts after the last row of the one before, so it is right under writes and ties."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Generic, TypeVar

from django.core import signing
from django.db.models import Expression, F, Field, Func, Model, QuerySet, Value
from django.db.models.lookups import GreaterThan, LessThan

from cortex.core.errors import Code, DomainError, invalid

DEFAULT_LIMIT = 25
MAX_LIMIT = 100
MAX_COUNT = 10_000

RowT = TypeVar("RowT", bound=Model)


@dataclass(frozen=True)
class Order:
    """A sort by one key that is never null, with the ID breaking ties."""

    name: str
    key: F | Expression
    descending: bool = False


OLDEST_FIRST = Order("created_at", F("created_at"))
NEWEST_FIRST = Order("-created_at", F("created_at"), descending=True)


@dataclass(frozen=True)
class Page(Generic[RowT]):
    rows: list[RowT]
    next_cursor: str | None
    limit: int
    total_count: int
    total_count_capped: bool


def paginate(
    rows: QuerySet[RowT], order: Order, *, cursor: str = "", limit: int = DEFAULT_LIMIT, max_count: int = MAX_COUNT
) -> Page[RowT]:
    limit = page_size(limit)
    ordered = rows.annotate(sort_key=order.key).order_by(
        *(["-sort_key", "-pk"] if order.descending else ["sort_key", "pk"])
    )
    if cursor:
        ordered = ordered.filter(_after(ordered, order, cursor))
    found: list[Any] = list(ordered[: limit + 1])
    has_more = len(found) > limit
    count = rows.order_by().values("pk")[: max_count + 1].count()
    return Page(
        rows=found[:limit],
        next_cursor=_cursor_at(found[limit - 1], order) if has_more else None,
        limit=limit,
        total_count=min(count, max_count),
        total_count_capped=count > max_count,
    )


def page_size(limit: int) -> int:
    if limit < 1:
        raise invalid("limit", "Ask for at least one row.", "min_value")
    return min(limit, MAX_LIMIT)


def write_cursor(order_name: str, place: Sequence[Any]) -> str:
    return _signer(order_name).sign_object(place)


def read_cursor(order_name: str, cursor: str) -> Any:
    try:
        return _signer(order_name).unsign_object(cursor)
    except (signing.BadSignature, ValueError):
        message = "This cursor is not from this list in this order. Start again without one."
        raise DomainError(Code.PAGINATION_INVALID_CURSOR, message, field="cursor") from None


def _cursor_at(row: Any, order: Order) -> str:
    key = row.sort_key.isoformat() if isinstance(row.sort_key, date) else row.sort_key
    return write_cursor(order.name, [key, row.pk])


def _after(rows: QuerySet[Any], order: Order, cursor: str) -> Expression:
    key, pk = read_cursor(order.name, cursor)
    key_field = rows.query.annotations["sort_key"].output_field
    # Comparing the pair as a row lets one index scan start at the right place, even among many ties.
    compare = LessThan if order.descending else GreaterThan
    return compare(_row(F("sort_key"), F("pk")), _row(Value(key_field.to_python(key), key_field), Value(pk)))


def _row(*columns: F | Expression) -> Func:
    return Func(*columns, function="ROW", output_field=Field())


def _signer(order_name: str) -> signing.Signer:
    return signing.Signer(salt=f"cursor {order_name}", sep=".")
