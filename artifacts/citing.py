"""Evidence, seen from the thread, comment or observation that is cited."""

from django.db.models import QuerySet

from artifacts.models import Artifact, EvidenceLink, Status
from artifacts.references import Reference
from artifacts.search import matching
from cortex.accounts.actor import Actor
from cortex.core.search import parse_query

MAX_OFFERED = 6


def cited_by(actor: Actor, id: str) -> QuerySet[Artifact]:
    links = EvidenceLink.objects.filter(removed_at=None, **{f"cited_{Reference.parse(id).type}_id": id})
    return Artifact.objects.visible_to(actor).filter(id__in=links.values("artifact_id")).order_by("-updated_at", "id")


def could_cite(actor: Actor, workspace_id: str, id: str, words: str = "") -> list[Artifact]:
    """A few artifacts to offer it to: the actor's open drafts and proposals, then whatever changed last."""
    open_statuses = [Status.DRAFT, Status.PROPOSED]
    rows: QuerySet[Artifact] = (
        Artifact.objects.visible_to(actor)
        .filter(workspace_id=workspace_id, status__in=[*open_statuses, Status.ACCEPTED])
        .exclude(id__in=cited_by(actor, id).values("id"))
        .select_related("subcortex")
        .order_by("-updated_at", "-id")
    )
    if words.strip():
        rows = matching(rows, parse_query(words))
    mine = rows.filter(owner_id=actor.id, status__in=open_statuses)
    return list(dict.fromkeys([*mine[:MAX_OFFERED], *rows[: 2 * MAX_OFFERED]]))[:MAX_OFFERED]
