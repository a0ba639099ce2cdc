"""Finding artifacts: one set of filters and sorts for pages and the API."""

import re
from collections.abc import Mapping
from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import F, Q, QuerySet, Value
from django.db.models.functions import Coalesce, Lower
from django_filters import CharFilter, ChoiceFilter

from artifacts import search
from artifacts.attention import NEEDS, review_is_due
from artifacts.corrections import corrected_search
from artifacts.health.reasons import STATES, needs_attention
from artifacts.models import Artifact, Status
from artifacts.ranking import ranked_page
from cortex.accounts.actor import Actor
from cortex.core.errors import invalid
from cortex.core.filters import AnyOf, Filters, YesOrNo
from cortex.core.pagination import DEFAULT_LIMIT, MAX_COUNT, Order, Page, paginate
from cortex.core.search import Query, parse_query
from cortex.core.sensitivity import Sensitivity

_KEY = re.compile(rf"({'|'.join(Artifact.Type.values)})[- ]?([0-9]{{1,10}})")

ORDERS = {
    order.name: order
    for order in [
        *(
            Order(sign + name, Lower(name) if name == "title" else F(name), descending=bool(sign))
            for name in ("updated_at", "created_at", "title", "number", "vote_score")
            for sign in ("", "-")
        ),
        # Artifacts without a review date come last in both directions.
        Order("review_by_date", Coalesce("review_by_date", Value(date.max))),
        Order("-review_by_date", Coalesce("review_by_date", Value(date.min)), descending=True),
    ]
}


class ArtifactFilters(Filters):
    workspace_id = AnyOf()
    subcortex_id = AnyOf()
    key = AnyOf(method="filter_keys", help_text="Such as `ADR-0042` or `adr-42`. Each subcortex may have one.")
    type = AnyOf(choices=Artifact.Type.choices)
    status = AnyOf(choices=Status.choices)
    owner_id = AnyOf()
    created_by_id = AnyOf()
    sensitivity = AnyOf(choices=Sensitivity.choices)
    tag = AnyOf("tags", "overlap")
    review_due = YesOrNo(method="filter_review_due", help_text="Accepted, and its review date has passed.")
    health = AnyOf(choices=[(state, state) for state in STATES], method="filter_health")
    pinned = YesOrNo("is_pinned")
    has_pending_revision = YesOrNo()
    needs_me = ChoiceFilter(
        choices=[(name, name) for name in NEEDS], method="filter_needs", help_text="One of the home page's lists."
    )
    q = CharFilter(method="filter_words", help_text="Searches title, summary, tags and body.")
    sort = ChoiceFilter(
        choices=[(name, name) for name in ORDERS],
        method=lambda rows, name, value: rows,
        help_text="The default is `-updated_at`, or relevance with `q`.",
    )

    def __init__(self, data: Mapping[str, Any], *, actor: Actor, rows: Any = None) -> None:
        """`rows` may narrow the artifacts, or add joins and annotations to them."""
        super().__init__(data, (Artifact.objects.all() if rows is None else rows).visible_to(actor))
        self.actor = actor

    def page(self, *, cursor: str = "", limit: int = DEFAULT_LIMIT) -> Page[Artifact]:
        rows = self.apply()
        if self.query and self.query.terms and not self.form.cleaned_data["sort"]:
            return ranked_page(self.without("q"), self.matches, cursor=cursor, limit=limit)
        return paginate(rows, self.order, cursor=cursor, limit=limit, max_count=self.max_count)

    def without(self, left_out: str) -> QuerySet[Artifact]:
        """The rows that every other filter lets through. Call `apply` or `page` first."""
        rows: QuerySet[Artifact] = self.queryset
        for name, value in self.form.cleaned_data.items():
            if name != left_out:
                rows = self.filters[name].filter(rows, value)
        return rows

    def correction(self) -> str | None:
        """For a search that found nothing: a spelling of it that finds something under the same filters."""
        return corrected_search(self.actor, self.without("q"), self.form.cleaned_data["q"]) if self.query else None

    @property
    def max_count(self) -> int:
        return search.MAX_RANKED if self.query else MAX_COUNT

    @cached_property
    def query(self) -> Query | None:
        words = self.form.cleaned_data["q"]
        return parse_query(words) if words else None

    @cached_property
    def matches(self) -> search.Matches:
        return search.Matches(self.query or parse_query(""))

    @property
    def order(self) -> Order:
        return ORDERS[self.form.cleaned_data["sort"] or "-updated_at"]

    def filter_keys(self, rows: QuerySet[Artifact], name: str, keys: list[str]) -> QuerySet[Artifact]:
        named = Q()
        for key in keys:
            if not (parts := _KEY.fullmatch(key.lower())):
                raise invalid(name, "Give a type and a number, such as ADR-0042.")
            named |= Q(type=parts[1], number=int(parts[2]))
        return rows.filter(named)

    def filter_review_due(self, rows: QuerySet[Artifact], name: str, is_due: bool) -> QuerySet[Artifact]:
        return rows.filter(review_is_due(self.actor)) if is_due else rows.exclude(review_is_due(self.actor))

    def filter_health(self, rows: QuerySet[Artifact], name: str, states: list[str]) -> QuerySet[Artifact]:
        if "ok" not in states:
            return rows.filter(needs_attention(self.actor))
        return rows if "attention" in states else rows.exclude(needs_attention(self.actor))

    def filter_needs(self, rows: QuerySet[Artifact], name: str, need: str) -> QuerySet[Artifact]:
        return rows.filter(NEEDS[need](self.actor))

    def filter_words(self, rows: QuerySet[Artifact], name: str, words: str) -> QuerySet[Artifact]:
        return self.matches.among(rows) if self.form.cleaned_data["sort"] else self.matches.unsorted_among(rows)
