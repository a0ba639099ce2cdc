"""Artifacts that may already say what a new one is about to."""

from itertools import combinations

from artifacts import limits
from artifacts.models import Artifact
from artifacts.search import HEADING, matches, relevance
from cortex.accounts.actor import Actor
from cortex.core.search import MAX_QUERY_CHARACTERS, Query, parse_query
from cortex.core.search.tokens import words

MOST_SHOWN = 3
_MOST_COMPARED = 50
_MOST_WORDS = 10
_LEAST_LIKENESS = 0.5


def similar_artifacts(actor: Actor, workspace_id: str, title: str, *, but: str = "") -> list[Artifact]:
    """Those whose titles share at least half of their words with this one, the most alike first."""
    query = _query(title)
    wanted = _stems(query)
    if not wanted:
        return []
    # Asking the index for any two of the words keeps one common word from fetching half the workspace.
    groups = combinations(sorted(wanted)[:_MOST_WORDS], min(2, len(wanted)))
    tsquery = " | ".join(" & ".join(f"'{stem}':A" for stem in group) for group in groups)
    rows = Artifact.objects.visible_to(actor).filter(workspace_id=workspace_id).exclude(id=but)
    score = relevance(HEADING, query.rank_tsquery, query.title_tsquery)
    found = rows.filter(matches(HEADING, tsquery)).order_by(score.desc(), "id")[:_MOST_COMPARED]
    likeness = {artifact: _likeness(wanted, _stems(_query(artifact.title))) for artifact in found}
    alike = [artifact for artifact, share in likeness.items() if share >= _LEAST_LIKENESS]
    return sorted(alike, key=lambda artifact: -likeness[artifact])[:MOST_SHOWN]


def _query(title: str) -> Query:
    """A title's quotes and hyphens are not search syntax."""
    return parse_query(" ".join(words(title[: limits.TITLE.maximum]))[:MAX_QUERY_CHARACTERS])


def _stems(query: Query) -> set[str]:
    return {stem for term in query.terms for stem in term.lexemes}


def _likeness(ours: set[str], theirs: set[str]) -> float:
    return 2 * len(ours & theirs) / (len(ours) + len(theirs))
