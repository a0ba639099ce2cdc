"""Searches for what an artifact could cite or supersede."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.text import Truncator

from artifacts.models import Artifact, Status
from artifacts.models.evidence import Target
from artifacts.ranking import best
from cortex.accounts.actor import Actor
from cortex.assets.models import Asset
from cortex.assets.selectors import asset_rows
from cortex.core.search import MAX_QUERY_CHARACTERS, parse_query
from cortex.discussions.models import Comment, Thread
from cortex.observations.models import Observation

MOST_OF_A_KIND = 5
_MOST_WORDS = 10


@dataclass(frozen=True)
class Candidate:
    id: str
    kind: str
    title: str
    excerpt: str

    @classmethod
    def of(cls, target: Target) -> "Candidate":
        if isinstance(target, Artifact):
            return cls(target.id, target.key, target.title, target.get_status_display())
        if isinstance(target, Asset):
            return cls(target.id, "File", target.title, target.current_version.get_kind_display())
        text = target.summary_md if isinstance(target, Observation) else target.body_md
        return cls(target.id, type(target).__name__, target.title, Truncator(text[:200]).chars(120))


def evidence_candidates(actor: Actor, workspace_id: str, text: str, *, but: str = "") -> list[Candidate]:
    """The best artifacts, then the newest threads, comments, observations and files that hold every word."""
    text = _searchable(text)
    if not text:
        return []
    kinds = [
        (Thread.objects.filter(artifact_id=""), ("title", "body_md")),
        (Comment.objects.select_related("thread"), ("body_md",)),
        (Observation.objects.defer("metadata"), ("title", "summary_md")),
        (asset_rows().filter(trashed_at=None), ("current_version__file_name",)),
    ]
    found: list[Target] = [*_best(Artifact.objects.visible_to(actor).filter(workspace_id=workspace_id), text, but)]
    for rows, fields in kinds:
        found += _newest(rows.visible_to(actor).filter(workspace_id=workspace_id), text, fields)
    return [Candidate.of(target) for target in found]


def predecessor_candidates(actor: Actor, workspace_id: str, text: str, *, but: str = "") -> list[Artifact]:
    rows = Artifact.objects.visible_to(actor).filter(workspace_id=workspace_id)
    return _best(rows.exclude(status__in=[Status.DRAFT, Status.SUPERSEDED]), _searchable(text), but)


def _searchable(text: str) -> str:
    return text[:MAX_QUERY_CHARACTERS].replace("\0", " ").strip()


def _best(rows: QuerySet[Artifact], text: str, but: str) -> list[Artifact]:
    return best(rows.exclude(id=but), parse_query(text, prefix=True), MOST_OF_A_KIND)


def _newest(rows: QuerySet[Any], text: str, fields: tuple[str, ...]) -> list[Target]:
    for word in text.split()[:_MOST_WORDS]:
        rows = rows.filter(Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR))
    return list(rows.order_by("-id")[:MOST_OF_A_KIND])
