"""How many artifacts each value of a filter would give, under the other filters that are chosen."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import BooleanField, Count, ExpressionWrapper, Q, QuerySet

from artifacts.attention import review_is_due
from artifacts.filters import ArtifactFilters
from artifacts.health.reasons import needs_attention

MAX_VALUES = 50

# A filter's name, and its value in a row of the sample.
_VALUES = {
    "status": "status",
    "type": "type",
    "subcortex_id": "subcortex_id",
    "tag": "unnest(tags)",
    "owner_id": "owner_id",
    "review_due": "coalesce(is_due, false)::text",
}
FACETS = tuple(_VALUES)

_SAMPLE = """
    WITH sample (status, type, subcortex_id, tags, owner_id, is_due) AS MATERIALIZED ({rows})
    SELECT '', '', count(*) FROM sample
"""
_COMMONEST = """
    UNION ALL (
        SELECT %s, value, count(*) FROM (SELECT {value} AS value FROM sample) AS each
        GROUP BY value ORDER BY value = ANY(%s) DESC, count(*) DESC, value LIMIT %s
    )
"""


@dataclass(frozen=True)
class Facet:
    chosen: list[str]
    counts: dict[str, int]
    """The chosen values and the commonest others."""
    is_capped: bool
    """Counting stopped early, so each count is a lower bound, and a value may be missing."""


def count_facets(filters: ArtifactFilters) -> dict[str, Facet]:
    """Takes one query for all the filters that aren't in use, and one for each that is."""
    rows = filters.apply()
    chosen = {name: _as_text(filters.form.cleaned_data[name]) for name in FACETS}
    facets = _count(filters, rows, {name: [] for name in FACETS if not chosen[name]})
    for name in FACETS:
        if chosen[name]:
            facets |= _count(filters, filters.without(name), {name: chosen[name]})
    return facets


def count_health(filters: ArtifactFilters) -> Facet:
    """One query, over a sample as large as the other facets'. Call `apply` or `page` first."""
    limit = filters.max_count
    rows = filters.without("health").annotate(is_ill=ExpressionWrapper(needs_attention(filters.actor), BooleanField()))
    sample = rows.order_by().values("is_ill")[: limit + 1]
    found = sample.aggregate(total=Count("*"), attention=Count("is_ill", filter=Q(is_ill=True)))
    counts = {"attention": found["attention"], "ok": found["total"] - found["attention"]}
    shown = {state: min(count, limit) for state, count in counts.items() if count}
    return Facet(_as_text(filters.form.cleaned_data["health"]), shown, found["total"] > limit)


def _as_text(value: list[str] | bool | str) -> list[str]:
    return [str(value).lower()] if isinstance(value, bool) else list(dict.fromkeys(value))


def _count(filters: ArtifactFilters, rows: QuerySet[Any], chosen: dict[str, list[str]]) -> dict[str, Facet]:
    limit = filters.max_count
    rows = rows.annotate(is_due=ExpressionWrapper(review_is_due(filters.actor), BooleanField()))
    sample = rows.order_by().values_list("status", "type", "subcortex_id", "tags", "owner_id", "is_due")[: limit + 1]
    try:
        sample_sql, sample_params = sample.query.sql_with_params()
    except EmptyResultSet:
        return {name: Facet(values, {}, False) for name, values in chosen.items()}
    sql, params = _SAMPLE.format(rows=sample_sql), list(sample_params)
    for name, values in chosen.items():
        sql += _COMMONEST.format(value=_VALUES[name])
        params += [name, values, MAX_VALUES + len(values)]
    counts: defaultdict[str, dict[str, int]] = defaultdict(dict)
    with connection.cursor() as cursor:
        cursor.execute(sql, params)
        for name, value, count in cursor.fetchall():
            counts[name][value] = count
    is_capped = counts[""][""] > limit
    return {
        name: Facet(values, {value: min(count, limit) for value, count in counts[name].items()}, is_capped)
        for name, values in chosen.items()
    }
