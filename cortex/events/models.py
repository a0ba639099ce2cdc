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

    class Meta:
        indexes = [
            models.Index(fields=["workspace_id", "id"], name="event_by_workspace"),
            models.Index(fields=["subject_id", "id"], name="event_by_subject"),
        ]
        triggers = append_only()
