from typing import Any

from django.db.models import BooleanField, Case, Expression, F, FloatField, Func, IntegerField, QuerySet, Value, When
from django.db.models.functions import Cast

from artifacts.models import Status
from cortex.core.search import Query

_RANK_STEPS = 1_000_000


def matching(artifacts: QuerySet[Any], query: Query) -> QuerySet[Any]:
    return artifacts.filter(_matches(query.tsquery)) if query.tsquery else artifacts.none()


def with_title_word(artifacts: QuerySet[Any], word: str) -> QuerySet[Any]:
    """Those whose title has this folded word, or a word whose stem it is."""
    return artifacts.filter(_matches(f"'{word}':A"))


def relevance(query: Query) -> Expression:
    """Retired text last; then a match in the title or a tag; then accepted text; then how well the words match."""
    is_live = When(status__in=[Status.DRAFT, Status.PROPOSED, Status.ACCEPTED], then=4)
    in_title = When(_matches(query.title_tsquery or query.tsquery), then=2)
    is_accepted = When(status=Status.ACCEPTED, then=1)
    standing = Case(is_live, default=0) + Case(in_title, default=0) + Case(is_accepted, default=0)
    # Normalisation 32 keeps the rank below 1. A whole number survives the trip through a cursor exactly.
    words = _tsquery(query.rank_tsquery)
    rank = Func(F("search_entry__vector"), words, 32, function="ts_rank", output_field=FloatField())
    # A match in a file ranks like one mention in the body, and loses that tie.
    tie = Case(When(has_used_files=True, then=1), default=0)
    return Cast((standing + rank) * _RANK_STEPS - tie, IntegerField())


def _matches(tsquery: str) -> Func:
    return Func(
        F("search_entry__vector"),
        _tsquery(tsquery),
        template="(%(expressions)s)",
        arg_joiner=" @@ ",
        output_field=BooleanField(),
    )


def _tsquery(literal: str) -> Func:
    return Func(Value(literal), template="%(expressions)s::tsquery")
