"""How many artifacts each value of a filter would give, under the other filters that are chosen."""

from dataclasses import dataclass
from typing import Any

from django.db.models import BooleanField, ExpressionWrapper, JSONField, QuerySet, Subquery

from artifacts import counts
from artifacts.attention import review_is_due
from artifacts.filters import ArtifactFilters
from artifacts.health.reasons import all_needing_attention, needs_attention
from artifacts.models.tally import TALLIED

MAX_VALUES = 50
FACETS = (*TALLIED, "review_due", "health")

# A facet's name, and its value in a row of the sample. The total is under empty names.
_VALUES = {
    "": "''::text",
    "status": "status",
    "type": "type",
    "subcortex_id": "subcortex_id",
    "tag": "unnest(tags)",
    "owner_id": "owner_id",
    "review_due": "(review_due IS TRUE)::text",
    "health": "CASE WHEN health THEN 'attention' ELSE 'ok' END",
}
_SAMPLE = "(WITH sample AS MATERIALIZED (%(subquery)s) SELECT jsonb_build_object({counts}))"
_COUNTS = """'{name}', (
    SELECT coalesce(jsonb_object_agg(value, count), '{{}}')
    FROM (SELECT {value} AS value, count(*) FROM sample GROUP BY 1) AS counted
)"""


@dataclass(frozen=True)
class Facet:
    chosen: list[str]
    counts: dict[str, int]
    """The chosen values and the commonest others."""
    is_capped: bool
    """Counting stopped early, so each count is a lower bound, and a value may be missing."""


def count_facets(filters: ArtifactFilters) -> dict[str, Facet]:
    """The facets that aren't in use are counted together, and each that is by itself."""
    facets = _count(filters, tuple(name for name in FACETS if name not in filters.chosen), [])
    for name in FACETS:
        if (value := filters.chosen.get(name)) is not None:
            facets |= _count(filters.but(name), (name,), [str(value).lower()] if isinstance(value, bool) else [*value])
    return facets


def _count(filters: ArtifactFilters, names: tuple[str, ...], chosen: list[str]) -> dict[str, Facet]:
    if counts.is_tallied(filters):
        found, is_capped = _from_tallies(filters, names), False
    else:
        limit = filters.max_count
        sampled = filters.read(_from_sample, names, limit + 1)[0] or {}
        found = {name: {value: min(count, limit) for value, count in each.items()} for name, each in sampled.items()}
        is_capped = sampled.get("", {}).get("", 0) > limit
    return {name: Facet(chosen, _commonest(found.get(name, {}), chosen), is_capped) for name in names}


def _commonest(found: dict[str, int], chosen: list[str]) -> dict[str, int]:
    values = sorted(found, key=lambda value: (value not in chosen, -found[value], value))
    return {value: found[value] for value in values[: MAX_VALUES + len(chosen)] if found[value] > 0}


def _from_tallies(filters: ArtifactFilters, names: tuple[str, ...]) -> dict[str, dict[str, int]]:
    found = counts.tallies(filters, names)
    if not set(names) <= set(TALLIED):
        total, (due, troubled) = found[""].get("", 0), counts.count_attention(filters)
        found["review_due"] = {"true": due, "false": total - due}
        found["health"] = {"attention": due + troubled, "ok": total - due - troubled}
    return found


def _from_sample(filters: ArtifactFilters, names: tuple[str, ...], size: int) -> QuerySet[Any]:
    actor = filters.actor
    if filters.chosen.get("health") == ("attention",) and counts.is_tallied(others := filters.but("health")):
        rows = others.apply().filter(all_needing_attention(actor))
    else:
        rows = filters.apply()
    tests = {"review_due": review_is_due, "health": needs_attention}
    columns = {name: ExpressionWrapper(test(actor), BooleanField()) for name, test in tests.items() if name in names}
    sample = rows.order_by().values("status", "type", "subcortex_id", "tags", "owner_id", **columns)[:size]
    counted = ", ".join(_COUNTS.format(name=name, value=_VALUES[name]) for name in ("", *names))
    found = Subquery(sample, JSONField(), template=_SAMPLE.format(counts=counted))
    return counts.one_row(filters).values_list(found, flat=True)
