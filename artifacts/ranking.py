"""A search's matches, the best first.

Scoring a match means fetching all its words. A broad search, one with more than `MAX_RANKED` matches, therefore scores
only titles and tags. It keeps the same groups in the same order, and lists the rest of each group newest first.
"""

from collections.abc import Callable, Iterator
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
        hits = _broad_hits(filters.but("q").apply(), query, limit + 1, after)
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
    ids = [id for _, id in _top(next(_groups(rows, query)), count)]
    if len(ids) < count:
        found = list(Matches(query).among(rows, to_sort=False).values_list("id", flat=True)[: search.MAX_RANKED + 1])
        hits = _broad_hits(rows, query, count, None) if len(found) > search.MAX_RANKED else _scored(found, query)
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


def _broad_hits(rows: QuerySet[Any], query: Query, count: int, after: Hit | None) -> list[Hit]:
    later = Q(score__lt=after.score) | Q(score=after.score, id__lt=after.id) if after else Q()
    hits: list[Hit] = []
    for group in _groups(rows, query):
        hits += (Hit(score, id, is_broad=True) for score, id in _top(group.filter(later), count - len(hits)))
        if len(hits) == count:
            break
    return hits


def _groups(rows: QuerySet[Any], query: Query) -> Iterator[QuerySet[Any]]:
    """All the matches with their `score`, in groups of falling scores."""
    in_title = rows.filter(matches(HEADING, query.title_tsquery))
    if query.has_exclusions:
        in_title = in_title.filter(matches(ENTRY, query.tsquery))
    in_title = in_title.annotate(score=relevance(HEADING, query.rank_tsquery, query.title_tsquery))
    yield in_title.filter(status__in=LIVE)

    in_text = rows.filter(_has(SearchEntry, query.tsquery), ~Q(_has(SearchHeading, query.title_tsquery)))
    yield in_text.filter(status=Status.ACCEPTED).annotate(score=Value(5 * RANK_STEPS))
    yield in_text.filter(status__in=[Status.DRAFT, Status.PROPOSED]).annotate(score=Value(4 * RANK_STEPS))
    yield in_title.exclude(status__in=LIVE)
    yield in_text.exclude(status__in=LIVE).annotate(score=Value(0))


def _top(group: QuerySet[Any], count: int) -> list[tuple[int, str]]:
    return list(group.order_by("-score", "-id").values_list("score", "id")[:count])


def _has(model: type[SearchEntry | SearchHeading], tsquery: str) -> Func:
    """`IS TRUE` keeps this from becoming a join. The IDs are read once, and artifacts only until the page is full."""
    ids = model.objects.filter(matches("vector", tsquery)).values("pk")
    return Func(Q(id__in=ids), template="(%(expressions)s) IS TRUE", output_field=BooleanField())
