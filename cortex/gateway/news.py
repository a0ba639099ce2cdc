"""Notifications from the event log. A connection keeps a position in it rather than a queue, so lagging is free."""

from collections.abc import Iterator
from typing import get_args

from django.db.models import Exists, OuterRef, Q

from artifacts.event_log import BINDING_EVENTS, of_types, visible_events
from cortex.accounts.actor import Actor
from cortex.accounts.authentication import actor_for_header
from cortex.accounts.models import Scope
from cortex.assets.models import Binding, Projection
from cortex.discussions.models import Thread
from cortex.events import feed
from cortex.events.models import Event
from cortex.gateway import notifications, rpc, summaries
from cortex.gateway.notifications import Notification
from cortex.gateway.params import ProjectionKind

_ENDINGS = ("asset.trashed", "asset.deleted")


def end_of_log() -> int:
    while Event.objects.filter(position=None).exists() and feed.number_new_events() == feed.BATCH_SIZE:
        pass
    return feed.last_position()


def next_news(authorization: str, position: int, end: int) -> tuple[list[str], int]:
    """What one event means to this key now, and the position after it."""
    actor = actor_for_header(authorization)
    if Scope.READ not in actor.scopes:
        return [], end
    # A text that links a file binds it, with no event of the file's own.
    uses_files = Exists(Binding.objects.filter(owner_id=OuterRef("subject_id")))
    events = visible_events(actor).filter(of_types(["asset.*"]) | (of_types(["thread.*", "comment.*"]) & Q(uses_files)))
    event = events.filter(position__gt=position, position__lte=end).order_by("position").first()
    if event is None:
        return [], end
    return [
        rpc.notification(each) for each in (*_of_file(actor, event), *_of_threads(actor, event))
    ], event.position or end


def _of_file(actor: Actor, event: Event) -> Iterator[Notification]:
    if event.type in _ENDINGS:
        yield notifications.ArtifactDeletedNotification(workspace_id=event.workspace_id, artifact_id=event.subject_id)
        return
    asset = summaries.summary_rows(actor, event.workspace_id).visible_to(actor).filter(id=event.subject_id).first()
    if asset is None:
        return
    if event.type == "asset.projection_updated":
        rows = Projection.objects.filter(version_id=event.data["version_id"], kind__in=get_args(ProjectionKind))
        for row in rows.filter(kind=event.data["kind"]):
            yield notifications.ArtifactProjectionUpdatedNotification(
                workspace_id=event.workspace_id, artifact_id=asset.id, projection=summaries.projection(asset.id, row)
            )
    elif event.type == "asset.created":
        yield notifications.ArtifactCreatedNotification(
            workspace_id=event.workspace_id, artifact=summaries.summary(asset)
        )
    elif event.type != "asset.bound" or Binding.objects.visible_to(actor).filter(id=event.data["binding_id"]).exists():
        yield notifications.ArtifactUpdatedNotification(
            workspace_id=event.workspace_id, artifact=summaries.summary(asset)
        )


def _of_threads(actor: Actor, event: Event) -> Iterator[Notification]:
    if event.type in ("asset.created", "asset.projection_updated"):
        return
    if event.type in BINDING_EVENTS:
        affected = Q(id=event.data.get("thread_id") or "")
    elif event.type == "asset.deleted":
        affected = Q(id__in=event.data["parent_ids"])
    else:
        uses = Binding.objects.visible_to(actor).filter(Q(asset_id=event.subject_id) | Q(owner_id=event.subject_id))
        affected = Q(id__in=uses.values("parent_id"))
    for id in Thread.objects.visible_to(actor).filter(affected).values_list("id", flat=True):
        yield notifications.ThreadArtifactsChangedNotification(workspace_id=event.workspace_id, thread_id=id)
