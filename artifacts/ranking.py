"""A search's matches, the best first.

Scoring a match means fetching all its words. A broad search, one with more than `MAX_RANKED` matches, therefore scores
only titles and tags. It keeps the same groups in the same order, and lists the rest of each group newest first.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

from django.db.models import BooleanField, Func, Q, QuerySet, Value

from artifacts import search
from artifacts.models import Artifact, SearchEntry, SearchHeading, Status
from artifacts.search import ENTRY, HEADING, LIVE, RANK_STEPS, Matches, matches, relevance
from cortex.core.pagination import Page, page_size, read_cursor, write_cursor
from cortex.core.prepared import prepared
from cortex.core.search import Query

if TYPE_CHECKING:
    from artifacts.filters import ArtifactFilters

_ORDER = "best match"

# A broad search's matches, by falling score. None stands for those in a title or a tag, which are scored one by one.
_GROUPS = (
    (Q(status__in=LIVE), None),
    (Q(status=Status.ACCEPTED), 5 * RANK_STEPS),
    (Q(status__in=[Status.DRAFT, Status.PROPOSED]), 4 * RANK_STEPS),
    (~Q(status__in=LIVE), None),
    (~Q(status__in=LIVE), 0),
)


class Hit(NamedTuple):
    """A place in the results. It depends on no other artifact, so pages don't overlap when those change."""

    score: int
    id: str
    is_broad: bool


def ranked_page(
    filters: "ArtifactFilters", load: Callable[[list[str]], list[Artifact]], *, cursor: str, limit: int
) -> Page[Artifact]:
    limit, query = page_size(limit), filters.matches.query
    after = Hit(*read_cursor(_ORDER, cursor)) if cursor else None
    ids = filters.read(_ids, search.MAX_RANKED + 1)
    are_many = len(ids) > search.MAX_RANKED
    # A search goes on as it began, even if it has since crossed the limit.
    if after.is_broad if after else are_many:
        values = _words_of(query) | ({"score": after.score, "id": after.id} if after else {})
        read = partial(filters.but("q").read, _top_filtered, tailored=True, **values)
        hits = _broad_hits(lambda group: read(group, limit + 1), limit + 1)
    else:
        scored = _scored(filters.read(_ids, None) if are_many else ids, query)
        hits = [hit for hit in scored if not after or hit < after]
    return Page(
        rows=load([hit.id for hit in hits[:limit]]),
        next_cursor=write_cursor(_ORDER, hits[limit - 1]) if len(hits) > limit else None,
        limit=limit,
        total_count=min(len(ids), search.MAX_RANKED),
        total_count_capped=are_many,
    )


def best(rows: QuerySet[Artifact], query: Query, count: int) -> list[Artifact]:
    """For a picker. Enough live titles save reading the texts, where a first letter or two match nearly all."""
    if not query.terms:
        return []

    def top_of(group: int) -> QuerySet[Any]:
        return _top(rows, group, count, **_words_of(query))

    ids = [id for _, id in top_of(0)]
    if len(ids) < count:
        found = list(Matches(query).among(rows, to_sort=False).values_list("id", flat=True)[: search.MAX_RANKED + 1])
        hits = _broad_hits(top_of, count) if len(found) > search.MAX_RANKED else _scored(found, query)
        ids = [hit.id for hit in hits[:count]]
    return sorted(rows.filter(id__in=ids), key=lambda artifact: ids.index(artifact.id))


def _ids(filters: "ArtifactFilters", most: int | None) -> QuerySet[Artifact, str]:
    return filters.apply().order_by().values_list("id", flat=True)[:most]


def _scored(ids: list[str], query: Query) -> list[Hit]:
    scores = _scores(ids=ids, rank=query.rank_tsquery, title=query.title_tsquery)
    return sorted((Hit(score, id, is_broad=False) for score, id in scores), reverse=True)


@prepared
def _scores(*, ids: list[str], rank: str, title: str) -> QuerySet[Artifact, tuple[int, str]]:
    return Artifact.objects.filter(id__in=ids).values_list(relevance(ENTRY, rank, title), "id")


def _broad_hits(top_of: Callable[[int], Iterable[tuple[int, str]]], count: int) -> list[Hit]:
    """Reads only as many of the groups as it takes."""
    places = chain.from_iterable(map(top_of, range(len(_GROUPS))))
    return [Hit(score, id, is_broad=True) for score, id in islice(places, count)]


def _words_of(query: Query) -> dict[str, str]:
    """As the arguments of `_top`. Only an excluded word makes a match in the title depend on the text."""
    words = {"text": query.tsquery, "title": query.title_tsquery, "rank": query.rank_tsquery}
    return words | ({"also": query.tsquery} if query.has_exclusions else {})


def _top_filtered(filters: "ArtifactFilters", group: int, count: int, **values: Any) -> QuerySet[Any]:
    return _top(filters.apply(), group, count, **values)


def _top(
    rows: QuerySet[Any], group: int, count: int, *, text: str, title: str, rank: str, also: Any = None, **after: Any
) -> QuerySet[Any]:
    """The best scores and IDs in one of `_GROUPS`. Takes the placeholders of a prepared query."""
    status, score = _GROUPS[group]
    if score is None:
        rows = rows.filter(matches(HEADING, title), *[] if also is None else [matches(ENTRY, also)])
        rows = rows.annotate(score=relevance(HEADING, rank, title))
    else:
        rows = rows.filter(_has(SearchEntry, text), ~Q(_has(SearchHeading, title))).annotate(score=Value(score))
    if after:
        rows = rows.filter(Q(score__lt=after["score"]) | Q(score=after["score"], id__lt=after["id"]))
    return rows.filter(status).order_by("-score", "-id").values_list("score", "id")[:count]


def _has(model: type[SearchEntry | SearchHeading], tsquery: str) -> Func:
    """`IS TRUE` keeps this from becoming a join. The IDs are read once, and artifacts only until the page is full."""
    ids = model.objects.filter(matches("vector", tsquery)).values("pk")
    return Func(Q(id__in=ids), template="(%(expressions)s) IS TRUE", output_field=BooleanField())
