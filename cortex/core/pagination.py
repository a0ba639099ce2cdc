"""Keyset pagination: a page starts after the last row of the one before, so it is right under writes and ties."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Generic, TypeVar

from django.core import signing
from django.db.models import CharField, Expression, F, Field, Func, Model, QuerySet, Value
from django.db.models.functions import Cast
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
    found: list[Any] = list(in_order(rows, order, **start_of(order, cursor))[: limit + 1])
    has_more = len(found) > limit
    count = rows.order_by().values("pk")[: max_count + 1].count() if cursor or has_more else len(found)
    return Page(
        rows=found[:limit],
        next_cursor=cursor_at(order, found[limit - 1].sort_key, found[limit - 1].pk) if has_more else None,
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


def read_cursor(order_name: str, cursor: str) -> list[Any]:
    try:
        place: list[Any] = _signer(order_name).unsign_object(cursor)
    except (signing.BadSignature, ValueError):
        message = "This cursor is not from this list in this order. Start again without one."
        raise DomainError(Code.PAGINATION_INVALID_CURSOR, message, field="cursor") from None
    return place


def cursor_at(order: Order, key: Any, pk: Any) -> str:
    return write_cursor(order.name, [key.isoformat() if isinstance(key, date) else key, pk])


def start_of(order: Order, cursor: str) -> dict[str, Any]:
    """The keyword arguments for `in_order`."""
    return dict(zip(("after_key", "after_pk"), read_cursor(order.name, cursor), strict=True)) if cursor else {}


def in_order(
    rows: QuerySet[Any], order: Order, *, tie: str = "pk", after_key: Any = None, after_pk: Any = None
) -> QuerySet[Any]:
    """Sorted, with a `sort_key`. The place to start after may be given as placeholders of a prepared query."""
    sign = "-" if order.descending else ""
    ordered: QuerySet[Any] = rows.annotate(sort_key=order.key).order_by(f"{sign}sort_key", sign + tie)
    if after_pk is None:
        return ordered
    key, pk = (each if isinstance(each, Expression) else Value(each) for each in (after_key, after_pk))
    key_field = ordered.query.annotations["sort_key"].output_field
    start = _row(key if isinstance(key_field, CharField) else Cast(key, key_field), pk)
    # Comparing the pair as a row lets one index scan start at the right place, even among many ties.
    compare = LessThan if order.descending else GreaterThan
    return ordered.filter(compare(_row(F("sort_key"), F(tie)), start))


def _row(*columns: F | Expression) -> Func:
    return Func(*columns, function="ROW", output_field=Field())


def _signer(order_name: str) -> signing.Signer:
    return signing.Signer(salt=f"cursor {order_name}", sep=".")
