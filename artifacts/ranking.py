"""A search's matches, the best first.

Scoring a match means fetching all its words. A broad search, one with more than `MAX_RANKED` matches, therefore scores
only titles and tags. It keeps the same groups in the same order, and lists the rest of each group newest first.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from django.db.models import BooleanField, Func, Q, QuerySet, Value

from artifacts import search
from artifacts.models import Artifact, SearchEntry, SearchHeading, Status
from artifacts.search import ENTRY, HEADING, LIVE, RANK_STEPS, Matches, matches, relevance
from cortex.core.pagination import Page, page_size, read_cursor, write_cursor
from cortex.core.prepared import prepared
from cortex.core.search import Query

_ORDER = "best match"


class Hit(NamedTuple):
    """A place in the results. It depends on no other artifact, so pages don't overlap when those change."""

    score: int
    id: str
    is_broad: bool


def ranked_page(
    rows: QuerySet[Any], found: Matches, load: Callable[[list[str]], list[Artifact]], *, cursor: str, limit: int
) -> Page[Artifact]:
    """`rows` holds every condition but the search."""
    limit = page_size(limit)
    hits, total = _ranked(rows, found, limit + 1, Hit(*read_cursor(_ORDER, cursor)) if cursor else None)
    return Page(
        rows=load([hit.id for hit in hits[:limit]]),
        next_cursor=write_cursor(_ORDER, hits[limit - 1]) if len(hits) > limit else None,
        limit=limit,
        total_count=min(total, search.MAX_RANKED),
        total_count_capped=total > search.MAX_RANKED,
    )


def best(rows: QuerySet[Artifact], query: Query, count: int) -> list[Artifact]:
    """For a picker. Enough live titles save reading the texts, where a first letter or two match nearly all."""
    if not query.terms:
        return []
    ids = [id for _, id in _top(next(_groups(rows, query)), count)]
    if len(ids) < count:
        ids = [hit.id for hit in _ranked(rows, Matches(query), count)[0]]
    return _in_order(rows, ids)


def _ranked(rows: QuerySet[Any], found: Matches, count: int, after: Hit | None = None) -> tuple[list[Hit], int]:
    """The next `count` hits among `rows`, and the number of matches, which stops at one more than `MAX_RANKED`."""
    query, matching_ids = found.query, found.unsorted_among(rows).order_by().values_list("id", flat=True)
    ids = list(matching_ids[: search.MAX_RANKED + 1])
    are_many = len(ids) > search.MAX_RANKED
    # A search goes on as it began, even if it has since crossed the limit.
    if after.is_broad if after else are_many:
        return _broad_hits(rows, query, count, after), len(ids)
    scores = _scores(ids=list(matching_ids) if are_many else ids, rank=query.rank_tsquery, title=query.title_tsquery)
    hits = sorted((Hit(score, id, is_broad=False) for score, id in scores), reverse=True)
    return [hit for hit in hits if not after or hit < after][:count], len(ids)


def _in_order(rows: QuerySet[Any], ids: list[str]) -> list[Artifact]:
    return sorted(search.with_ids(rows, ids), key=lambda artifact: ids.index(artifact.id))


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
