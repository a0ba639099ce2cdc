from collections.abc import Collection

from django.contrib.postgres.fields import ArrayField
from django.db import models

from artifacts.models import Artifact
from cortex.core.erasure import Secret
from cortex.exchange.jobs.models import ImportJob

__all__ = ["ImportJob", "Source"]


class Source(models.Model):
    """The file that an artifact came from, and what it said. A later import tells from this which side changed."""

    artifact = models.OneToOneField(Artifact, models.CASCADE, primary_key=True, related_name="+")
    folder = models.TextField(help_text="Where the imported folder was last seen.")
    file = models.TextField(help_text="Relative to the folder.")
    sha256 = models.CharField(max_length=64, help_text="Of the file's text when it was last taken in.")
    files = models.JSONField(default=list, help_text="The digest and address of each file that it used then.")
    versions = ArrayField(models.PositiveIntegerField(), help_text="The versions that imports made, oldest first.")
    details = models.JSONField(help_text="The tags and dates last taken from the file.")
    standing = models.JSONField(help_text="The status, resolution and successor last taken from the folder.")

    @classmethod
    def erase_copies(cls, secret: Secret, owner_ids: Collection[str]) -> None:
        """The file's hash stays, so that a later import knows the file as unchanged."""
        for source in cls.objects.filter(artifact_id__in=owner_ids):
            source.folder, source.file = secret.erase([source.folder, source.file])
            source.details["tags"] = secret.erase(source.details["tags"])
            source.save(update_fields=["folder", "file", "details"])
