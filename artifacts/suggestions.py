"""Artifacts whose title, key or tags match what has been typed so far."""

from dataclasses import replace

from django.db.models import Q

from artifacts import search
from artifacts.listing import Listed, listed
from artifacts.models import Artifact, Status
from cortex.accounts.actor import Actor
from cortex.core.search import parse_query

MAX_SUGGESTIONS = 8
_CANDIDATES = 200


def suggest(actor: Actor, workspace_id: str, typed: str) -> list[Listed]:
    query = parse_query(typed, prefix=True)
    if not query.terms:
        return []
    visible = Artifact.objects.visible_to(actor).filter(workspace_id=workspace_id)
    matches = search.matching(visible, replace(query, tsquery=query.title_tsquery)).values("id")
    # A first letter or two match too much to rank it all. Accepted artifacts have places of their own.
    accepted = Q(status=Status.ACCEPTED)
    candidates = matches.filter(accepted)[:_CANDIDATES].union(matches.exclude(accepted)[:_CANDIDATES], all=True)
    best = Artifact.objects.filter(id__in=candidates).order_by(search.relevance(query).desc(), "-id")
    return listed(actor, list(best[:MAX_SUGGESTIONS]))
