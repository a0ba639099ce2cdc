from typing import Any

from django.db import models
from django.db.models.signals import post_delete
from django.dispatch import receiver

from cortex.accounts.models import Workspace
from cortex.core.ids import IdField


class RepairSummary(models.Model):
    """What the latest repair did in one workspace."""

    workspace = models.OneToOneField(Workspace, models.CASCADE, primary_key=True, related_name="+")
    finished_at = models.DateTimeField()
    is_full = models.BooleanField(default=False)
    is_storage_available = models.BooleanField(default=True)
    files_checked = models.PositiveIntegerField(default=0)
    files_damaged = models.PositiveIntegerField(default=0)
    files_recovered = models.PositiveIntegerField(default=0)
    files_unreadable = models.PositiveIntegerField(default=0)
    projections_queued = models.PositiveIntegerField(default=0)
    deletes_finished = models.PositiveIntegerField(default=0)


class RemovedWorkspace(models.Model):
    """Its files are still to be deleted. Those of one that is merely unknown stay: this may be the wrong database."""

    id = IdField(primary_key=True)


@receiver(post_delete, sender=Workspace)
def _remember_removal(instance: Workspace, **_: Any) -> None:
    RemovedWorkspace.objects.get_or_create(id=instance.id)
