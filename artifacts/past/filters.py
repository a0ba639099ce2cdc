from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.db.models import F
from django.db.models.functions import Lower
from django_filters import CharFilter

from artifacts.filters import ArtifactFilters
from artifacts.models import Artifact
from artifacts.past.moments import AsOf
from artifacts.past.selectors import rewind, standing_at
from cortex.accounts.actor import Actor
from cortex.core.pagination import DEFAULT_LIMIT, Order, Page

_PAST_FIELDS = {"status": "then_status", "has_pending_revision": "then_has_revision"}
_PAST_KEYS: dict[str, F | Lower] = {"title": Lower("then_title"), "updated_at": F("then_updated_at")}


class DatedFilters(ArtifactFilters):
    """The usual filters, which `as_of` turns to the past."""

    as_of = CharFilter(
        method=lambda rows, name, value: rows, help_text="A date or timestamp: the artifacts as they stood then."
    )

    def __init__(self, data: Mapping[str, Any], *, actor: Actor, rows: Any = None) -> None:
        self.moment = AsOf.parse(data["as_of"]) if data.get("as_of") else None
        super().__init__(data, actor=actor, rows=standing_at(actor, self.moment, rows) if self.moment else rows)
        if self.moment:
            for name, field in _PAST_FIELDS.items():
                self.filters[name].field_name = field

    def page(self, *, cursor: str = "", limit: int = DEFAULT_LIMIT) -> Page[Artifact]:
        page = super().page(cursor=cursor, limit=limit)
        return replace(page, rows=rewind(page.rows)) if self.moment else page

    @property
    def order(self) -> Order:
        order = super().order
        key = _PAST_KEYS.get(order.name.lstrip("-"))
        return replace(order, name=f"{order.name} then", key=key) if self.moment and key else order
