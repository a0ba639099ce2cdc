"""What entered, changed in or left the canon between two moments."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from django.db.models import F, OuterRef, Q, Subquery
from django.utils import timezone

from artifacts.models import Artifact, Move, Status, Transition, Version
from artifacts.past.moments import AsOf
from cortex.accounts.actor import Actor
from cortex.accounts.models import Workspace
from cortex.core.errors import invalid
from cortex.core.pagination import DEFAULT_LIMIT, Order, Page, paginate


class ChangeKind(StrEnum):
    CAME_INTO_FORCE = "came_into_force"
    REVISED = "revised"
    SUPERSEDED = "superseded"
    DEPRECATED = "deprecated"
    REINSTATED = "reinstated"


@dataclass(frozen=True)
class Change:
    kind: ChangeKind
    transition: Transition
    title: str
    version: int
    previous_version: int | None


def changes_between(
    actor: Actor, workspace: Workspace, since: str, until: str, *, cursor: str = "", limit: int = DEFAULT_LIMIT
) -> Page[Any]:
    """Newest first: the steps from `as_of=since` to `as_of=until`. Either may be empty. See `describe`."""
    moves = Transition.objects.filter(artifact__in=Artifact.objects.visible_to(actor).filter(workspace=workspace))
    end = AsOf.parse(until, "until").instant(workspace.time_zone) if until else timezone.now()
    if since:
        start = AsOf.parse(since, "since").instant(workspace.time_zone)
        if until and start > end:
            raise invalid("since", "The start has to come before the end.")
        moves = moves.filter(occurred_at__gt=start)
    earlier = Transition.objects.filter(artifact=OuterRef("artifact"), id__lt=OuterRef("id")).order_by("-id")
    text = Version.objects.filter(artifact=OuterRef("artifact"), number=OuterRef("acceptance__version"))
    is_accepted = Q(to_status=Status.ACCEPTED, move__in=[Move.ACCEPT, Move.IMPORT, Move.REINSTATE])
    is_retired = Q(to_status__in=[Status.SUPERSEDED, Status.DEPRECATED]) & ~Q(move=Move.REINSTATE)
    # Retiring a draft or a proposal changes nothing in the canon. An imported record may arrive retired.
    was_canon = Q(acceptance__isnull=False) | Q(move=Move.IMPORT, resolution="")
    rows = (
        moves.filter(is_accepted | (is_retired & was_canon), occurred_at__lte=end)
        .select_related("artifact__subcortex", "acceptance", "successor")
        .annotate(previous=Subquery(earlier.values("acceptance__version")[:1]), title=Subquery(text.values("title")))
    )
    return paginate(rows, Order("changes", F("occurred_at"), descending=True), cursor=cursor, limit=limit)


def describe(row: Any) -> Change:
    if row.to_status != Status.ACCEPTED:
        kind = ChangeKind(row.to_status)
    elif row.move == Move.REINSTATE:
        kind = ChangeKind.REINSTATED
    else:
        kind = ChangeKind.REVISED if row.from_status == Status.ACCEPTED else ChangeKind.CAME_INTO_FORCE
    version = row.acceptance.version if row.acceptance else row.version
    previous = row.previous if kind == ChangeKind.REVISED else None
    return Change(kind, row, row.title or row.artifact.title, version, previous)
