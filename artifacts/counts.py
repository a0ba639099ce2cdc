"""How many artifacts pass the filters. Where it can, this reads tallies and small indexes instead of the artifacts."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

from django.db.models import IntegerField, QuerySet, Subquery, Sum

from artifacts.attention import review_is_due
from artifacts.health.flagged import is_settled_as_flagged
from artifacts.health.reasons import needs_attention_otherwise
from artifacts.models import Tally
from artifacts.models.tally import TALLIED
from cortex.accounts.models import Principal

if TYPE_CHECKING:
    from artifacts.filters import ArtifactFilters

_IN_EVERY_TALLY = ("workspace_id", "sensitivity")


def count(filters: "ArtifactFilters") -> int:
    """Exact up to `filters.max_count`. It may stop just past that."""
    if is_tallied(filters):
        return sum(number for _, _, number in filters.read(_tallies, ("",)))
    health = filters.chosen.get("health")
    if health == ("attention",) and is_tallied(others := filters.but("health")):
        return sum(count_attention(others))
    if health == ("ok",) and is_tallied(others := filters.but("health")):
        return max(0, count(others) - sum(count_attention(others)))
    return filters.read(_count, filters.max_count + 1)[0] or 0


def is_tallied(filters: "ArtifactFilters") -> bool:
    """One filter at most, and not several tags, since an artifact may have them all."""
    names = [name for name in filters.chosen if name not in _IN_EVERY_TALLY]
    is_simple = len(names) <= 1 and set(names) <= set(TALLIED) and len(filters.chosen.get("tag", ())) <= 1
    return is_simple and filters.covers_todays_canon


def tallies(filters: "ArtifactFilters", facets: tuple[str, ...]) -> dict[str, dict[str, int]]:
    """Counts by facet and value, if `is_tallied`. The total is under empty names."""
    counts: dict[str, dict[str, int]] = defaultdict(dict)
    for facet, value, number in filters.read(_tallies, ("", *facets)):
        counts[facet][value] = number
    return counts


def count_attention(filters: "ArtifactFilters") -> tuple[int, int]:
    """Those whose review is due, and the others that need attention."""
    due, flagged, others = (number or 0 for number in filters.read(_attention)[0])
    return due, flagged + others


def one_row(filters: "ArtifactFilters") -> QuerySet[Any]:
    """To select subqueries from: Django has no SELECT without a table."""
    return Principal.objects.filter(id=filters.actor.id)


class _Count(Subquery):
    template = "(SELECT count(*) FROM (%(subquery)s) AS counted)"
    output_field = IntegerField()


def _count(filters: "ArtifactFilters", most: int) -> QuerySet[Any]:
    return one_row(filters).values_list(_Count(filters.apply().values("workspace_id")[:most]), flat=True)


def _attention(filters: "ArtifactFilters") -> QuerySet[Any]:
    rows, is_due = filters.apply().values("workspace_id"), review_is_due(filters.actor)
    flagged = rows.filter(~is_due, is_settled_as_flagged())
    others = rows.filter(~is_due, ~is_settled_as_flagged(), needs_attention_otherwise(filters.actor))
    return one_row(filters).values_list(_Count(rows.filter(is_due)), _Count(flagged), _Count(others))


def _tallies(filters: "ArtifactFilters", facets: tuple[str, ...]) -> QuerySet[Any]:
    rows, among, values = filters.in_scope(Tally.objects.all()), "", ("",)
    for name, chosen in filters.chosen.items():
        if name in _IN_EVERY_TALLY:
            rows = rows.filter(**{f"{name}__in": chosen})
        else:
            among, values = name, chosen
    rows = rows.filter(among=among, among_value__in=values, facet__in=facets)
    totals: QuerySet[Any] = rows.values_list("facet", "value").annotate(total=Sum("count"))
    return totals.filter(total__gt=0)
