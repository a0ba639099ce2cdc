from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.db.models import F, OuterRef, QuerySet, Subquery
from django.db.models.functions import Lower
from django_filters import CharFilter

from artifacts import counts
from artifacts.filters import ArtifactFilters, RowsFor, places_in
from artifacts.models import Artifact, Transition, Version
from artifacts.past.moments import AsOf
from artifacts.past.selectors import instants_of, rewind, standing
from cortex.accounts.actor import Actor
from cortex.accounts.prepared import prepared_for
from cortex.core.pagination import Order, in_order

# Up to this many, working out the past of every match is quicker than walking through history.
FEW = 200

_PAST_FIELDS = {"status": "then_status", "has_pending_revision": "then_has_revision"}
_PAST_KEYS: dict[str, F | Lower] = {"title": Lower("then_title"), "updated_at": F("then_updated_at")}


class DatedFilters(ArtifactFilters):
    """The usual filters, which `as_of` turns to the past."""

    as_of = CharFilter(
        method=lambda rows, name, value: rows, help_text="A date or timestamp: the artifacts as they stood then."
    )

    def __init__(
        self, data: Mapping[str, Any], *, actor: Actor, within: str = "", rows: Any = None, **instants: Any
    ) -> None:
        super().__init__(data, actor=actor, within=within, rows=rows)
        self.parameters = instants_of(actor, AsOf.parse(data["as_of"])) if data.get("as_of") else instants
        if self.parameters:
            for name in _PAST_FIELDS.keys() & self.filters.keys():
                self.filters[name].field_name = _PAST_FIELDS[name]

    def unfiltered(self) -> QuerySet[Artifact]:
        rows = super().unfiltered()
        return standing(rows, self.parameters) if self.parameters else rows

    def find(self, order: Order, size: int, after: dict[str, Any]) -> tuple[list[tuple[Any, str]], int]:
        if order.key != F("then_updated_at"):
            return super().find(order, size, after)
        total = counts.count(self)
        if total <= FEW:
            return self.read(places_in, order, size, tailored=True, **after), total
        moved = self.read(_last_changes, Transition, "occurred_at", order, size, **after)
        # Most last changes are moves, so versions needn't be walked further than the moves that fill the page.
        until = {"until": moved[-1][0]} if len(moved) == size else {}
        written = self.read(_last_changes, Version, "created_at", order, size, **after, **until)
        return sorted({*moved, *written}, reverse=order.descending)[:size], total

    def load(self, rows_for: RowsFor, ids: list[str]) -> list[Artifact]:
        if not self.parameters:
            return super().load(rows_for, ids)
        return rewind(_load(self.actor, rows_for, ids=ids, **self.parameters))

    @property
    def order(self) -> Order:
        order = super().order
        key = _PAST_KEYS.get(order.name.lstrip("-"))
        return replace(order, name=f"{order.name} then", key=key) if self.parameters and key else order


def _last_changes(
    filters: DatedFilters, model: Any, time: str, order: Order, size: int, until: Any = None, **after: Any
) -> QuerySet[Any]:
    """Walks history in the order of time, and keeps each entry that was its artifact's last change by then."""
    rows: QuerySet[Any] = filters.apply()
    last = rows.filter(id=OuterRef("artifact_id")).values_list(F("then_updated_at"))
    entries = model.objects.filter(**{f"{time}__lte": filters.parameters["latest"], time: Subquery(last)})
    if until is not None:
        entries = entries.filter(**{f"{time}__{'gte' if order.descending else 'lte'}": until})
    ordered = in_order(entries, replace(order, key=F(time)), tie="artifact_id", **after)
    return ordered.values_list("sort_key", "artifact_id").distinct()[:size]


@prepared_for
def _load(actor: Actor, /, rows_for: RowsFor, *, ids: list[str], **instants: Any) -> QuerySet[Artifact]:
    rows: QuerySet[Artifact] = standing(rows_for(actor).visible_to(actor), instants).filter(id__in=ids)
    return rows
