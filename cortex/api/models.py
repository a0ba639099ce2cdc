from django.db import models
from django.utils import timezone

from cortex.core.ids import IdField


class StoredResponse(models.Model):
    """The answer to a write that carried an Idempotency-Key, committed together with that write."""

    principal_id = IdField()
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    headers = models.JSONField(default=dict)
    body = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["principal_id", "key"], name="one_response_per_key")]


class RateWindow(models.Model):
    """A principal's requests in the current minute. The table is unlogged, so counting never waits for the disk."""

    principal_id = IdField(primary_key=True)
    ends_at = models.BigIntegerField(help_text="Unix time.")
    count = models.PositiveIntegerField()
