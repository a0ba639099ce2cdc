"""Finding artifacts: one set of filters and sorts for pages and the API."""

import re
from collections.abc import Callable, Hashable, Mapping
from copy import copy
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Lower
from django_filters import CharFilter, ChoiceFilter

from artifacts import counts, search
from artifacts.attention import NEEDS, review_is_due
from artifacts.corrections import corrected_search
from artifacts.health.reasons import STATES, needs_attention
from artifacts.models import Artifact, Status
from artifacts.models.artifact import REVIEW_DATE_OR_EARLIEST, REVIEW_DATE_OR_LATEST
from artifacts.ranking import ranked_page
from cortex.accounts.actor import Actor
from cortex.accounts.prepared import prepared_for
from cortex.core.errors import invalid
from cortex.core.filters import AnyOf, Filters, YesOrNo
from cortex.core.pagination import DEFAULT_LIMIT, MAX_COUNT, Order, Page, cursor_at, in_order, page_size, start_of
from cortex.core.search import Query, parse_query
from cortex.core.sensitivity import Sensitivity

_OPEN = ("tag", "owner_id", "subcortex_id")
_KEY = re.compile(rf"({'|'.join(Artifact.Type.values)})[- ]?([0-9]{{1,10}})")

ORDERS = {
    order.name: order
    for order in [
        *(
            Order(sign + name, Lower(name) if name == "title" else F(name), descending=bool(sign))
            for name in ("updated_at", "created_at", "title", "number", "vote_score")
            for sign in ("", "-")
        ),
        Order("review_by_date", REVIEW_DATE_OR_LATEST),
        Order("-review_by_date", REVIEW_DATE_OR_EARLIEST, descending=True),
    ]
}


RowsFor = Callable[[Actor], Any]


def plain_rows(actor: Actor) -> QuerySet[Artifact]:
    return Artifact.objects.all()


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

    def __init__(self, data: Mapping[str, Any], *, actor: Actor, within: str = "", rows: Any = None) -> None:
        """`within` is a workspace's ID. `rows` may narrow the artifacts in any other way, which is slower."""
        # django-filter copies every filter and builds its field, on each request.
        self.base_filters = {name: each for name, each in self.declared_filters.items() if name in data}
        super().__init__(data, Artifact.objects.all())
        self.actor, self.within, self.rows = actor, within, rows
        self.parameters: dict[str, Any] = {}  # Further keyword arguments, which a prepared query takes as values.

    @cached_property
    def chosen(self) -> dict[str, Any]:
        """The filters in use, each with its value or a tuple of them."""
        return {
            name: tuple(dict.fromkeys(value)) if isinstance(value, list) else value
            for name, value in self.cleaned().items()
            if value not in ("", [], None) and name not in ("sort", "as_of")
        }

    @property
    def covers_todays_canon(self) -> bool:
        return self.rows is None and not self.parameters

    def in_scope(self, rows: Any) -> QuerySet[Any]:
        visible: QuerySet[Any] = rows.visible_to(self.actor)
        return visible.filter(workspace_id=self.within) if self.within else visible

    def unfiltered(self) -> QuerySet[Artifact]:
        return self.in_scope(Artifact.objects.all() if self.rows is None else self.rows)

    def apply(self) -> QuerySet[Artifact]:
        rows = self.unfiltered()
        for name, value in self.chosen.items():
            rows = self.filters[name].filter(rows, value)
        return rows

    def but(self, left_out: str) -> Self:
        """All the other filters."""
        others = copy(self)
        others.chosen = {name: value for name, value in self.chosen.items() if name != left_out}
        return others

    def read(
        self, build: Callable[..., QuerySet[Any]], *shape: Hashable, tailored: bool = False, **values: Any
    ) -> list[Any]:
        """The rows of `build(self, *shape, **values)`, by a prepared query where one can serve.

        One query serves every tag, owner or subcortex, unless it is `tailored`: the best way to the first rows of a
        rare value is the worst for a common one.
        """
        is_search = "q" in self.chosen
        found = self.matches.values(to_sort=self._is_sorted) if is_search else {}
        if self.rows is not None or (is_search and not found):
            return list(build(self, *shape, **values))
        varying = {} if tailored else {name: v[0] for name, v in self.chosen.items() if name in _OPEN and len(v) == 1}
        chosen = tuple((name, None if name in varying else value) for name, value in self.but("q").chosen.items())
        recipe = _Recipe(type(self), self.within, chosen, tuple(self.parameters), tuple(found))
        return _read(self.actor, recipe, build, *shape, **values, **varying, **found, **self.parameters)

    def page(self, *, cursor: str = "", limit: int = DEFAULT_LIMIT, rows_for: RowsFor = plain_rows) -> Page[Artifact]:
        """A light query picks the IDs. `rows_for`, a module's function, says what to load with each."""
        load = partial(self._load_in_order, rows_for)
        if self.query and self.query.terms and not self._is_sorted:
            return ranked_page(self, load, cursor=cursor, limit=limit)
        order, limit = self.order, page_size(limit)
        places, total = self.find(order, limit + 1, start_of(order, cursor))
        return Page(
            rows=load([id for _, id in places[:limit]]),
            next_cursor=cursor_at(order, *places[limit - 1]) if len(places) > limit else None,
            limit=limit,
            total_count=min(total, self.max_count),
            total_count_capped=total > self.max_count,
        )

    def find(self, order: Order, size: int, after: dict[str, Any]) -> tuple[list[tuple[Any, str]], int]:
        """The sort keys and IDs of the next rows, and the count of all."""
        total = counts.count(self)
        return self.read(places_in, order, size, tailored=True, **after) if total else [], total

    def load(self, rows_for: RowsFor, ids: list[str]) -> list[Artifact]:
        return _load(self.actor, rows_for, ids=ids)

    def _load_in_order(self, rows_for: RowsFor, ids: list[str]) -> list[Artifact]:
        return sorted(self.load(rows_for, ids), key=lambda artifact: ids.index(artifact.id))

    def correction(self) -> str | None:
        """For a search that found nothing: a spelling of it that finds something under the same filters."""
        return corrected_search(self.actor, self.but("q").apply(), self.chosen["q"]) if self.query else None

    @property
    def max_count(self) -> int:
        return search.MAX_RANKED if self.query else MAX_COUNT

    @cached_property
    def query(self) -> Query | None:
        words = self.chosen.get("q")
        return parse_query(words) if words else None

    @cached_property
    def matches(self) -> search.Matches:
        return search.Matches(self.query or parse_query(""))

    @property
    def _is_sorted(self) -> bool:
        return bool(self.cleaned().get("sort"))

    @property
    def order(self) -> Order:
        return ORDERS[self.cleaned().get("sort") or "-updated_at"]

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
        return self.matches.among(rows, to_sort=self._is_sorted)


def places_in(filters: ArtifactFilters, order: Order, size: int, **after: Any) -> QuerySet[Any]:
    return in_order(filters.apply(), order, **after).values_list("sort_key", "id")[:size]


class _Recipe(NamedTuple):
    """Enough to make a filterset again, around a prepared query's placeholders."""

    kind: type[ArtifactFilters]
    within: str
    chosen: tuple[tuple[str, Any], ...]  # None stands for a placeholder.
    parameters: tuple[str, ...]
    search_values: tuple[str, ...]


@prepared_for
def _read(
    actor: Actor, /, recipe: _Recipe, build: Callable[..., QuerySet[Any]], *shape: Hashable, **values: Any
) -> QuerySet[Any]:
    def taken(names: tuple[str, ...]) -> dict[str, Any]:
        return {name: values.pop(name) for name in names}

    rows = search.narrowed(Artifact.objects.all(), **taken(recipe.search_values)) if recipe.search_values else None
    data = {name: "" for name, _ in recipe.chosen}
    filters = recipe.kind(data, actor=actor, within=recipe.within, rows=rows, **taken(recipe.parameters))
    filters.chosen = {name: (values.pop(name),) if value is None else value for name, value in recipe.chosen}
    return build(filters, *shape, **values)


@prepared_for
def _load(actor: Actor, rows_for: RowsFor, *, ids: list[str]) -> QuerySet[Artifact]:
    rows: QuerySet[Artifact] = rows_for(actor).visible_to(actor).filter(id__in=ids)
    return rows
