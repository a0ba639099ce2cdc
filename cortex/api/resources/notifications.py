from typing import Any

from django.conf import settings
from rest_framework import serializers

from artifacts.models import Artifact
from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged
from cortex.api.shapes import notifications as shapes
from cortex.core.pagination import NEWEST_FIRST, paginate
from cortex.discussions.models import Thread
from cortex.notifications.inbox import inbox_of, mark_all_read, set_read
from cortex.notifications.models import Kind
from cortex.notifications.preferences import preferences_of, set_preferences
from cortex.notifications.watching import is_watching, set_watching
from cortex.notifications.wording import put_in_words, with_subjects

WRITE = (Scope.WRITE_THREADS, Scope.WRITE_ARTIFACTS)


class InboxQuery(fields.PageQuery):
    unread = serializers.BooleanField(default=False, help_text="Only the unread ones.")


class PreferenceChange(fields.Body):
    kind = fields.Choice(Kind.values)
    inbox = fields.Boolean(required=False)
    mail = fields.Boolean(required=False)


class Notifications(Endpoint):
    @operation("listNotifications", Scope.READ, query=InboxQuery)
    def get(self, unread: bool, **page: Any) -> Paged[shapes.Notification]:
        """List one's inbox, newest first."""
        found = paginate(with_subjects(inbox_of(self.actor, only_unread=unread)), NEWEST_FIRST, **page)
        told = put_in_words(self.actor, found.rows)
        return Paged(found, lambda row: shapes.notification(row, told[row.id]))


class AllRead(Endpoint):
    @operation("markAllNotificationsRead", *WRITE)
    def post(self) -> shapes.MarkedRead:
        """Mark the whole inbox read."""
        return {"marked": mark_all_read(actor=self.actor)}


class Read(Endpoint):
    @operation("markNotificationRead", *WRITE)
    def post(self, notification_id: str) -> shapes.ReadState:
        """Mark a notification read."""
        row = set_read(actor=self.actor, notification_id=notification_id)
        return {"id": row.id, "read_at": row.read_at}

    @operation("markNotificationUnread", *WRITE)
    def delete(self, notification_id: str) -> shapes.ReadState:
        """Mark it unread."""
        row = set_read(actor=self.actor, notification_id=notification_id, is_read=False)
        return {"id": row.id, "read_at": row.read_at}


class Preferences(Endpoint):
    @operation("getNotificationPreferences", Scope.READ)
    def get(self) -> shapes.Preferences:
        """Read where each kind of notification goes."""
        return self._current()

    @operation("setNotificationPreference", *WRITE, body=PreferenceChange)
    def patch(self, kind: str, **channels: bool) -> shapes.Preferences:
        """Choose where one kind goes."""
        set_preferences(actor=self.actor, changes={kind: channels})
        return self._current()

    def _current(self) -> shapes.Preferences:
        rows = preferences_of(self.actor.id).values()
        return {
            "mail_is_on": settings.MAIL_IS_ON,
            "kinds": [{"kind": Kind(row.kind), "inbox": row.inbox, "mail": row.mail} for row in rows],
        }


class ThreadWatch(Endpoint):
    @operation("getThreadWatch", Scope.READ)
    def get(self, thread_id: str) -> shapes.Watching:
        """Say whether one watches a thread."""
        return {"watching": is_watching(self.actor, Thread.objects.fetch(self.actor, thread_id))}

    @operation("watchThread", *WRITE)
    def post(self, thread_id: str) -> shapes.Watching:
        """Hear of its comments."""
        set_watching(actor=self.actor, thread_id=thread_id, watching=True)
        return {"watching": True}

    @operation("unwatchThread", *WRITE)
    def delete(self, thread_id: str) -> shapes.Watching:
        """Stop hearing of them. Mentions and replies still arrive."""
        set_watching(actor=self.actor, thread_id=thread_id, watching=False)
        return {"watching": False}


class ArtifactWatch(Endpoint):
    @operation("getArtifactWatch", Scope.READ)
    def get(self, artifact_id: str) -> shapes.Watching:
        """Say whether one watches an artifact."""
        return {"watching": is_watching(self.actor, Artifact.objects.fetch(self.actor, artifact_id))}

    @operation("watchArtifact", *WRITE)
    def post(self, artifact_id: str) -> shapes.Watching:
        """Hear of its proposals, decisions and comments."""
        return self._set(artifact_id, watching=True)

    @operation("unwatchArtifact", *WRITE)
    def delete(self, artifact_id: str) -> shapes.Watching:
        """Stop hearing of them. Mentions, replies and reminders still arrive."""
        return self._set(artifact_id, watching=False)

    def _set(self, artifact_id: str, *, watching: bool) -> shapes.Watching:
        thread_id = Artifact.objects.fetch(self.actor, artifact_id).thread_id
        set_watching(actor=self.actor, thread_id=thread_id, watching=watching)
        return {"watching": watching}
