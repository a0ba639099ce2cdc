from django.db import models
from django.utils import timezone

from cortex.core.history import append_only
from cortex.core.ids import IdField, primary_id


class Event(models.Model):
    """One thing that happened. It holds IDs and small facts but never users' text, so it can't leak any."""

    id = primary_id("event")
    type = models.CharField(max_length=60)
    workspace_id = IdField(blank=True)
    actor_id = IdField()
    subject_id = IdField()
    data = models.JSONField(default=dict)
    created_at = models.DateTimeField(default=timezone.now)
    position = models.BigIntegerField(null=True, help_text="Given after commit; see `feed`.")

    class Meta:
        indexes = [
            models.Index(fields=["workspace_id", "id"], name="event_by_workspace"),
            models.Index(fields=["subject_id", "id"], name="event_by_subject"),
            models.Index(fields=["id"], condition=models.Q(position=None), name="event_not_numbered"),
        ]
        constraints = [
            models.UniqueConstraint("position", condition=models.Q(position__isnull=False), name="one_per_position")
        ]
        triggers = append_only("position")


class Reader(models.Model):
    """How far one consumer of the log has got."""

    name = models.CharField(max_length=40, primary_key=True)
    position = models.BigIntegerField(default=0)
