from typing import Self

import pgtrigger
from django.db import models
from django.db.models import Q
from django.db.models.functions import MD5
from django.utils import timezone

from artifacts.models.artifact import Artifact, keeps_evidence
from cortex.accounts.models import Principal
from cortex.assets.models import Asset
from cortex.core.history import append_only
from cortex.core.ids import IdField, primary_id
from cortex.discussions.models import Comment, Thread
from cortex.observations.models import Observation

Target = Thread | Comment | Observation | Artifact | Asset


class EvidenceQuerySet(models.QuerySet["EvidenceLink"]):
    def current(self) -> Self:
        return self.filter(removed_at=None).order_by("added_at", "id")


class EvidenceLink(models.Model):
    """Something that an artifact rests on. A removed link keeps its row, with the time of removal."""

    class Type(models.TextChoices):
        THREAD = "thread"
        COMMENT = "comment"
        OBSERVATION = "observation"
        ARTIFACT = "artifact"
        URL = "url", "URL"
        ASSET = "asset"

    id = primary_id("evidence")
    artifact = models.ForeignKey(Artifact, models.CASCADE, related_name="evidence")
    type = models.CharField(max_length=12, choices=Type)
    ref = models.TextField()
    note = models.CharField(max_length=200, blank=True)
    added_by = models.ForeignKey(Principal, models.PROTECT, related_name="+", db_index=False)
    added_at = models.DateTimeField(default=timezone.now)
    removed_by = models.ForeignKey(Principal, models.PROTECT, null=True, related_name="+", db_index=False)
    removed_at = models.DateTimeField(null=True)

    # The ref again, as a real key, so that the database keeps what is cited from being deleted.
    cited_thread = models.ForeignKey(Thread, models.RESTRICT, null=True, related_name="+")
    cited_comment = models.ForeignKey(Comment, models.RESTRICT, null=True, related_name="+")
    cited_observation = models.ForeignKey(Observation, models.RESTRICT, null=True, related_name="+")
    cited_artifact = models.ForeignKey(Artifact, models.RESTRICT, null=True, related_name="+")
    # No key, since the link outlives a file that is deleted.
    asset_version_id = IdField(blank=True, db_default="", default="", help_text="The version of a cited file.")

    from_check = models.ForeignKey("Check", models.CASCADE, null=True, related_name="links", db_index=False)

    objects = EvidenceQuerySet.as_manager()

    class Meta:
        constraints = [
            # Hashed, because a long URL doesn't fit in an index entry.
            models.UniqueConstraint("artifact", "type", MD5("ref"), condition=Q(removed_at=None), name="cited_once")
        ]
        indexes = [
            # A check leaves a row for every result, which other reads must not have to wade through.
            models.Index(fields=["from_check", "added_at"], condition=Q(from_check__isnull=False), name="check_links"),
            models.Index(fields=["artifact"], condition=Q(from_check=None), name="links_by_hand"),
        ]
        triggers = [
            *append_only("removed_by", "removed_at"),
            keeps_evidence("NEW.artifact_id", pgtrigger.Update, pgtrigger.Q(new__removed_at__isnull=False)),
        ]


class Citation(models.Model):
    """One artifact cites another, as evidence or by a link in its text. Derived, for backlinks and counts."""

    source = models.ForeignKey(Artifact, models.CASCADE, related_name="citations_made", db_index=False)
    target = models.ForeignKey(Artifact, models.CASCADE, related_name="citations")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["source", "target"], name="one_citation_per_pair")]
