from collections.abc import Collection
from typing import Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from artifacts.models import Artifact
from cortex.accounts.actor import Actor
from cortex.accounts.models import Subcortex, Workspace
from cortex.core.erasure import Secret
from cortex.core.ids import primary_id

UPLOAD_FOLDER = "imports"

# The parts of a report that come from the files. The rest is Cortex's own words, which a redaction must leave.
_TEXTS = ("file", "title", "source_status", "superseded_by_file", "warnings", "reason")


class ImportJobQuerySet(models.QuerySet["ImportJob"]):
    def visible_to(self, actor: Actor) -> Self:
        return self.filter(created_by_id=actor.id, workspace_id__in=actor.memberships)

    def due(self) -> Self:
        return self.filter(state__in=ImportJob.WORKING)

    def unfinished(self) -> Self:
        return self.filter(state__in=[*ImportJob.WORKING, ImportJob.State.READY])


class ImportJob(models.Model):
    class State(models.TextChoices):
        PREVIEWING = "previewing", "Being checked"
        READY = "ready", "Waiting for you"
        IMPORTING = "importing", "Importing"
        DONE = "done", "Imported"
        FAILED = "failed", "Not imported"

    WORKING = (State.PREVIEWING, State.IMPORTING)

    id = primary_id("import")
    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="+")
    subcortex = models.ForeignKey(Subcortex, models.CASCADE, related_name="+")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    file_name = models.TextField(blank=True, help_text="The zip's. Empty for files that were chosen one by one.")

    keep_subcortexes = models.BooleanField(default=False, help_text="The preview clears it if no record names one.")
    type = models.TextField(blank=True)
    dialect = models.TextField(blank=True)
    default_status = models.TextField(blank=True)
    status_map = models.JSONField(default=dict)
    trust_source = models.BooleanField(default=False)
    as_proposals = models.BooleanField(help_text="The uploader was no steward, so decided records become proposals.")

    state = models.TextField(choices=State, default=State.PREVIEWING)
    attempts = models.PositiveSmallIntegerField(default=0, help_text="How often a worker began the present state.")
    stage = models.TextField(blank=True)
    position = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)

    report = models.JSONField(default=dict)
    proposed_instead = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    objects = ImportJobQuerySet.as_manager()

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.id])

    @property
    def label(self) -> str:
        return self.file_name or "Chosen files"

    @property
    def is_working(self) -> bool:
        return self.state in self.WORKING

    @property
    def upload_name(self) -> str:
        return f"{UPLOAD_FOLDER}/{self.id}.zip"

    @classmethod
    def erase_copies(cls, secret: Secret, owner_ids: Collection[str]) -> None:
        """A zip can't be rewritten, so one that waits, and may hold the redacted record, is given up."""
        workspaces = Artifact.objects.filter(id__in=owner_ids).values("workspace_id")
        for job in cls.objects.filter(workspace_id__in=workspaces).order_by("id").select_for_update():
            rows = [row for part in job.report.values() for row in part]
            may_hold = any(row.get("action") in ("updated", "unchanged") or secret.is_in(row) for row in rows)
            if job.state == cls.State.READY and may_hold:
                job.state, job.error = cls.State.FAILED, "A record was redacted since the preview. Upload it again."
            for row in rows:
                row.update({name: secret.erase(row[name]) for name in _TEXTS if name in row})
            job.file_name, job.error = secret.erase([job.file_name, job.error])
            job.status_map = {secret.erase(wording): status for wording, status in job.status_map.items()}
            job.save(update_fields=["state", "report", "file_name", "error", "status_map"])
