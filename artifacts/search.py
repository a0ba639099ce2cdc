"""Matching and scoring in SQL.

PostgreSQL stores an entry's vector out of line, and its planner doesn't count the cost of fetching one. Left to
itself it reads every entry in the hope of an early match, so these conditions steer it to the index.
"""

from typing import Any

from django.db.models import BooleanField, Case, Expression, F, FloatField, Func, IntegerField, QuerySet, Value, When
from django.db.models.functions import Cast

from artifacts.models import Status
from cortex.core.prepared import execute
from cortex.core.search import Query

MAX_RANKED = 1000
RANK_STEPS = 1_000_000
LIVE = (Status.DRAFT, Status.PROPOSED, Status.ACCEPTED)
ENTRY, HEADING = "search_entry__vector", "search_heading__vector"

_SOME_MATCHES = "SELECT artifact_id FROM artifacts_searchentry WHERE vector @@ (SELECT %(tsquery)s::tsquery) LIMIT {}"


class Matches:
    """What a query finds. One look into the index serves all the queries of a request."""

    def __init__(self, query: Query) -> None:
        self.query = query
        self._few_ids = _few_ids(query)

    def among(self, rows: QuerySet[Any], *, to_sort: bool = True) -> QuerySet[Any]:
        if self._few_ids is not None:
            return _with_ids(rows, self._few_ids)
        if values := self.values(to_sort=to_sort):
            return narrowed(rows, **values)
        words = Func(Value(self.query.tsquery), template="%(expressions)s::tsquery")
        return rows.filter(_operator(F(ENTRY), "@@", words))

    def values(self, *, to_sort: bool) -> dict[str, Any]:
        """The arguments of `narrowed`, unless this search is better off with a plan of its own.

        The index is the quickest way to any thousand matches. The first few in some order come from walking that order.
        """
        if self._few_ids:
            return {"match_ids": self._few_ids}
        return {"match_words": self.query.tsquery} if self._few_ids is None and self.query.terms and not to_sort else {}


def matching(rows: QuerySet[Any], query: Query) -> QuerySet[Any]:
    return Matches(query).among(rows)


def narrowed(rows: QuerySet[Any], match_ids: Any = None, match_words: Any = None) -> QuerySet[Any]:
    """Takes the placeholders of a prepared query."""
    return rows.filter(matches(ENTRY, match_words)) if match_ids is None else rows.filter(id__in=match_ids)


def with_title_word(rows: QuerySet[Any], word: str) -> QuerySet[Any]:
    """Those whose title has this folded word, or a word whose stem it is."""
    return rows.filter(matches(HEADING, f"'{word}':A"))


def matches(vector: str, tsquery: str) -> Func:
    return _operator(F(vector), "@@", _unseen(tsquery))


def relevance(vector: str, rank_tsquery: str, title_tsquery: str) -> Expression:
    """Retired text last; then a match in the title or a tag; then accepted text; then how well `vector` matches."""
    is_live = When(status__in=LIVE, then=4)
    in_title = When(matches(HEADING, title_tsquery), then=2)
    is_accepted = When(status=Status.ACCEPTED, then=1)
    standing = Case(is_live, default=0) + Case(in_title, default=0) + Case(is_accepted, default=0)
    # Normalisation 32 keeps the rank below 1. A whole number survives the trip through a cursor exactly.
    rank = Func(F(vector), _unseen(rank_tsquery), 32, function="ts_rank", output_field=FloatField())
    # A match in a file ranks like one mention in the body, and loses that tie.
    tie = Case(When(has_used_files=True, then=1), default=0)
    return Cast((standing + rank) * RANK_STEPS - tie, IntegerField())


def _few_ids(query: Query) -> list[str] | None:
    """Every match, whoever may see it. None if there are too many, as there are when words are only excluded."""
    if not query.terms:
        return None if query.tsquery else []
    found = execute(_SOME_MATCHES.format(MAX_RANKED + 1), {"tsquery": query.tsquery})
    return [id for (id,) in found] if len(found) <= MAX_RANKED else None


def _with_ids(rows: QuerySet[Any], ids: list[str]) -> QuerySet[Any]:
    """`id__in`, as one parameter instead of hundreds."""
    array = Func(Value("{" + ",".join(ids) + "}"), template="(%(expressions)s::text[])")
    return rows.filter(_operator(F("id"), "= ANY", array)) if ids else rows.none()


def _unseen(tsquery: str | Expression) -> Func:
    """The planner can't look into a subquery, so it takes the words for rare ones."""
    return Func(Value(tsquery) if isinstance(tsquery, str) else tsquery, template="(SELECT %(expressions)s::tsquery)")


def _operator(left: F, operator: str, right: Func) -> Func:
    return Func(left, right, template="(%(expressions)s)", arg_joiner=f" {operator} ", output_field=BooleanField())
