"""Every column that holds users' text, and the artifact, thread or observation that its row belongs to."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet

from artifacts.models import (
    Acceptance,
    Artifact,
    Check,
    EvidenceLink,
    FileText,
    Redaction,
    Transition,
    Verification,
    Version,
)
from cortex.assets.models import AssetVersion
from cortex.core.erasure import Secret
from cortex.discussions.models import Comment, CommentEdit, Thread
from cortex.observations.models import Observation

MAX_REPORTED = 50


@dataclass(frozen=True)
class Place:
    model: Any
    columns: tuple[str, ...]
    owner: str = "artifact_id"
    workspace: str = "artifact__workspace_id"

    @property
    def rows(self) -> QuerySet[Any]:
        rows: QuerySet[Any] = self.model.objects.order_by("pk")
        return rows


# In the order in which locks are taken.
PLACES = (
    Place(Artifact, ("title", "summary_md", "tags"), "id", "workspace_id"),
    Place(Version, ("title", "summary_md", "body_md", "note")),
    Place(EvidenceLink, ("ref", "note")),
    Place(Acceptance, ("notes", "evidence")),
    Place(Transition, ("reason",)),
    Place(Verification, ("evidence_link", "notes")),
    Place(Check, ("name",)),
    Place(Thread, ("title", "body_md", "tags"), "id", "workspace_id"),
    Place(Comment, ("body_md", "quote"), "thread_id", "workspace_id"),
    Place(CommentEdit, ("body_md",), "comment__thread_id", "comment__workspace_id"),
    Place(Observation, ("title", "summary_md", "tags", "metadata"), "id", "workspace_id"),
    Place(Redaction, ("reason",), "owner_id", "workspace_id"),
)
# A file is never rewritten, only removed whole, so these are only reported.
FILE_PLACES = (
    Place(AssetVersion, ("file_name", "storage_url", "metadata"), "asset_id", "asset__workspace_id"),
    Place(FileText, ("text",), "version__asset_id", "version__asset__workspace_id"),
)


def still_holding(workspace_id: str, secret: Secret) -> list[str]:
    """The IDs of the artifacts, threads, observations and files that have the text. It reads the whole workspace."""
    found: set[str] = set()
    for place in (*PLACES, *FILE_PLACES):
        likely = Q(*((f"{column}__icontains", secret.hint) for column in place.columns), _connector=Q.OR)
        rows = place.rows.filter(likely, **{place.workspace: workspace_id}).order_by()
        for owner_id, *values in rows.values_list(place.owner, *place.columns).iterator(100):
            if len(found) == MAX_REPORTED:
                break
            if secret.is_in(values):
                found.add(owner_id)
    reviews = dict(Thread.objects.filter(id__in=found).exclude(artifact_id="").values_list("id", "artifact_id"))
    return sorted({reviews.get(id, id) for id in found})
