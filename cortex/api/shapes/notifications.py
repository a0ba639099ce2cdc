from datetime import datetime
from typing import TypedDict

from django.conf import settings

from cortex.notifications import models
from cortex.notifications.wording import Told


class NotificationLink(TypedDict):
    note: str
    title: str
    artifact_id: str


class Notification(TypedDict):
    """`links` holds a digest's artifacts, or the artifact that was relied on and its replacement."""

    id: str
    kind: models.Kind
    event_type: str | None
    title: str
    excerpt: str
    url: str
    links: list[NotificationLink]
    links_left_out: int
    workspace_id: str | None
    actor_id: str | None
    artifact_id: str | None
    thread_id: str | None
    comment_id: str | None
    created_at: datetime
    read_at: datetime | None


def notification(row: models.Notification, told: Told) -> Notification:
    return {
        "id": row.id,
        "kind": models.Kind(row.kind),
        "event_type": row.event_type or None,
        "title": told.headline,
        "excerpt": told.excerpt,
        "url": settings.BASE_URL + told.path,
        "links": [{"note": link.note, "title": link.title, "artifact_id": link.artifact_id} for link in told.links],
        "links_left_out": told.links_left_out,
        "workspace_id": row.thread.workspace_id if row.thread else None,
        "actor_id": row.actor_id,
        "artifact_id": row.artifact_id,
        "thread_id": row.thread_id,
        "comment_id": row.comment_id,
        "created_at": row.created_at,
        "read_at": row.read_at,
    }


class ReadState(TypedDict):
    id: str
    read_at: datetime | None


class MarkedRead(TypedDict):
    marked: int


class Preference(TypedDict):
    kind: models.Kind
    inbox: bool
    mail: bool


class Preferences(TypedDict):
    mail_is_on: bool
    kinds: list[Preference]


class Watching(TypedDict):
    watching: bool
