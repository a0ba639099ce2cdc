"""Reading the event log: who may see which event, and a cursor that misses none. Every reader outside starts here."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.fields.json import KT

from artifacts.models import Artifact
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.assets.models import Asset
from cortex.core.errors import Code, DomainError
from cortex.core.sensitivity import Sensitivity
from cortex.discussions.models import Comment, Thread
from cortex.events import feed
from cortex.events.models import Event
from cortex.observations.models import Observation

# The subjects that have a sensitivity, by the prefix of their IDs.
CONTENT: dict[str, Any] = {
    "artifact": Artifact,
    "thread": Thread,
    "comment": Comment,
    "obs": Observation,
    "asset": Asset,
}
OPEN_TO_MEMBERS = ["workspace.*", "subcortex.*"]
BINDING_EVENTS = ["asset.bound", "asset.unbound"]
LATEST = "latest"


@dataclass(frozen=True)
class Stretch:
    events: list[Event]
    cursor: str
    has_more: bool


def visible_events(actor: Actor) -> QuerySet[Event]:
    """Judged by the subject as it is now. A deleted subject, or a kind that isn't named here, is for admins only."""
    if actor.is_system:
        return Event.objects.all()
    allowed = Q(workspace_id__in=[id for id in actor.memberships if actor.has_tier(id, Tier.ADMIN)])
    allowed |= of_types(OPEN_TO_MEMBERS)
    for model in CONTENT.values():
        allowed |= Q(Exists(model.objects.visible_to(actor).filter(id=OuterRef("subject_id"))))
    events = Event.objects.filter(allowed, workspace_id__in=list(actor.memberships))
    if uncleared := [id for id in actor.memberships if not actor.is_cleared(id)]:
        # An open file may be attached to a sensitive thread.
        hidden = Thread.objects.filter(workspace_id__in=uncleared, sensitivity=Sensitivity.SENSITIVE)
        in_hidden = Exists(hidden.filter(id=OuterRef("in_thread")))
        return events.alias(in_thread=KT("data__thread_id")).exclude(in_hidden, type__in=BINDING_EVENTS)
    return events


def of_types(patterns: Iterable[str]) -> Q:
    """A pattern is a type, or ends in * to stand for every type that starts so."""
    tests = [("type__startswith", each[:-1]) if each.endswith("*") else ("type", each) for each in patterns]
    return Q(*tests, _connector=Q.OR)


def read_after(events: QuerySet[Event], cursor: str, limit: int) -> Stretch:
    """The cursor is a bare position. It grants nothing, so it isn't signed, and outlives a change of secret key."""
    is_behind = feed.number_new_events() == feed.BATCH_SIZE
    end = feed.last_position()
    start = _position(cursor, end)
    found = list(events.filter(position__gt=start, position__lte=end).order_by("position")[: limit + 1])
    if len(found) > limit:
        return Stretch(found[:limit], str(found[limit - 1].position), has_more=True)
    return Stretch(found, str(end), has_more=is_behind)


def _position(cursor: str, end: int) -> int:
    if cursor == LATEST:
        return end
    if re.fullmatch("[0-9]{0,18}", cursor) and (position := int(cursor or 0)) <= end:
        return position
    message = "This cursor is not from this log. Start again without one."
    raise DomainError(Code.PAGINATION_INVALID_CURSOR, message, field="cursor")
