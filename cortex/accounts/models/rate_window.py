from django.db import models

from cortex.core.ids import IdField


class RateWindow(models.Model):
    """A principal's requests in the current minute. The table is unlogged, so counting never waits for the disk."""

    principal_id = IdField(primary_key=True)
    ends_at = models.BigIntegerField(help_text="Unix time.")
    count = models.PositiveIntegerField()
