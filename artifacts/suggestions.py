"""Artifacts whose title, key or tags match what has been typed so far."""

from django.db.models import Q, QuerySet

from artifacts.listing import Listed, listed
from artifacts.models import Artifact, Status
from artifacts.search import ENTRY, HEADING, matches, relevance
from cortex.accounts.actor import Actor
from cortex.accounts.prepared import prepared_for
from cortex.core.search import parse_query

MAX_SUGGESTIONS = 8
_CANDIDATES = 200


def suggest(actor: Actor, workspace_id: str, typed: str) -> list[Listed]:
    query = parse_query(typed, prefix=True)
    if not query.terms:
        return []
    words = {"title": query.title_tsquery, "rank": query.rank_tsquery}
    if query.has_exclusions:
        words["text"] = query.tsquery
    return listed(actor, _best(actor, workspace_id=workspace_id, **words))


@prepared_for
def _best(actor: Actor, *, workspace_id: str, title: str, rank: str, text: str = "") -> QuerySet[Artifact]:
    rows = Artifact.objects.visible_to(actor).filter(matches(HEADING, title), workspace_id=workspace_id)
    ids = (rows.filter(matches(ENTRY, text)) if text else rows).values("id")
    # A first letter or two match too much to rank it all. Accepted artifacts have places of their own.
    accepted = Q(status=Status.ACCEPTED)
    candidates = ids.filter(accepted)[:_CANDIDATES].union(ids.exclude(accepted)[:_CANDIDATES], all=True)
    ordered = Artifact.objects.filter(id__in=candidates).order_by(relevance(HEADING, rank, title).desc(), "-id")
    return ordered[:MAX_SUGGESTIONS]
