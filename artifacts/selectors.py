"""Reads of the canon. A function that takes an artifact expects one that was fetched for the same actor."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Func, IntegerField, OuterRef, QuerySet, Subquery

from artifacts.models import Artifact, Citation, EvidenceLink, Redaction, Version, Vote
from artifacts.models.evidence import Target
from artifacts.references import deleted_files, visible_targets
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.accounts.prepared import prepared_for
from cortex.accounts.visibility import ContentQuerySet
from cortex.assets.models import Asset, AssetVersion
from cortex.core.errors import Code, DomainError, not_found
from cortex.core.prepared import prepared

RESTRICTED = "restricted"
DELETED_FILE = "deleted file"
_LARGE_FIELDS = ("body_md", "body_html", "summary_md", "summary_html")


def _plain_rows(actor: Actor) -> ContentQuerySet[Artifact]:
    return Artifact.objects.all()


def fetch_artifact(
    actor: Actor, artifact_id: str, rows_for: Callable[[Actor], ContentQuerySet[Any]] = _plain_rows
) -> Artifact:
    """`rows_for(actor).fetch(actor, artifact_id)` as a prepared query. `rows_for` is a module's function."""
    for artifact in _artifact(actor, rows_for, id=artifact_id) if artifact_id.isprintable() else []:
        actor.require_clearance_for(artifact.workspace_id, artifact.sensitivity)
        return artifact
    raise not_found("artifact")


@prepared_for
def _artifact(actor: Actor, rows_for: Callable[[Actor], ContentQuerySet[Any]], *, id: str) -> QuerySet[Artifact]:
    return rows_for(actor).in_workspaces_of(actor).filter(id=id)


def with_stats(artifacts: ContentQuerySet[Artifact], actor: Actor) -> ContentQuerySet[Any]:
    """Adds `my_vote` (None without a vote), `citation_count` and `predecessor_ids`."""
    count = Func("id", function="COUNT", output_field=IntegerField())
    citations = Citation.objects.filter(target=OuterRef("id"), source__in=Artifact.objects.visible_to(actor))
    predecessors = Artifact.objects.filter(superseded_by=OuterRef("id")).order_by("superseded_at", "id")
    return artifacts.annotate(
        my_vote=Subquery(Vote.objects.filter(artifact=OuterRef("id"), principal_id=actor.id).values("value")),
        citation_count=Subquery(citations.values(count=count)),
        predecessor_ids=ArraySubquery(predecessors.values("id")),
    )


def supersedes_ids(artifact: Artifact) -> list[str]:
    """What it has replaced or, until its first acceptance, what it is meant to."""
    if artifact.will_supersede_id:
        return [artifact.will_supersede_id]
    if (annotated := getattr(artifact, "predecessor_ids", None)) is not None:
        return list(annotated)
    return list(artifact.predecessors.order_by("superseded_at", "id").values_list("id", flat=True))


def numbered_version(artifact: Artifact, number: int, field: str = "version") -> Version:
    if number == artifact.version:
        return artifact.latest_version
    if not 1 <= number < artifact.version:
        raise DomainError(Code.RESOURCE_NOT_FOUND, f"{artifact.key} has no version {number}.", field=field)
    return artifact.versions.get(number=number)


def named_version(artifact: Artifact, name: str, field: str = "version") -> Version:
    """`name` is a number, "latest" or "accepted"."""
    if name == "accepted":
        if artifact.accepted_version is None:
            raise DomainError(Code.RESOURCE_NOT_FOUND, f"{artifact.key} has never been accepted.", field=field)
        return artifact.accepted_version
    return numbered_version(artifact, artifact.version if name == "latest" else int(name), field)


def version_list(artifact: Artifact) -> QuerySet[Version]:
    """Newest first, without their text."""
    return artifact.versions.select_related("created_by").defer(*_LARGE_FIELDS).order_by("-number")


def citing_artifacts(actor: Actor, artifact_id: str) -> QuerySet[Artifact]:
    return Artifact.objects.visible_to(actor).filter(citations_made__target=artifact_id).order_by("-updated_at", "id")


def redactions_for(actor: Actor) -> QuerySet[Redaction]:
    """Only admins read the records. Others see a redaction in an artifact's history."""
    administered = [id for id in actor.memberships if actor.has_tier(id, Tier.ADMIN)]
    return Redaction.objects.filter(workspace_id__in=administered).select_related("redacted_by")


@dataclass(frozen=True)
class Evidence:
    """A link as one reader may see it."""

    link: EvidenceLink
    target: Target | None
    file: AssetVersion | None = None  # the pinned version, where the target is an asset
    is_deleted: bool = False

    @property
    def is_restricted(self) -> bool:
        return self.target is None and not self.is_deleted and self.link.type != EvidenceLink.Type.URL

    @property
    def title(self) -> str:
        if self.is_restricted:
            return RESTRICTED
        if self.is_deleted:
            return DELETED_FILE
        if self.file:
            return self.file.file_name
        return self.target.title if self.target else self.link.ref

    @property
    def note(self) -> str:
        # A note describes its target, so it is hidden along with it.
        return "" if self.is_restricted or self.is_deleted else self.link.note


def evidence_of(actor: Actor, artifact: Artifact) -> list[Evidence]:
    return as_evidence(actor, artifact, current_links(artifact_id=artifact.id))


@prepared
def current_links(*, artifact_id: str) -> QuerySet[EvidenceLink]:
    return EvidenceLink.objects.filter(artifact_id=artifact_id).current()


def as_evidence(actor: Actor, artifact: Artifact, links: list[EvidenceLink]) -> list[Evidence]:
    targets = visible_targets(actor, artifact.workspace_id, links)
    deleted = deleted_files(links, targets)
    files = {each.current_version_id: each.current_version for each in targets.values() if isinstance(each, Asset)}
    pins = {link.asset_version_id for link in links if link.asset_version_id and (link.type, link.ref) in targets}
    if earlier := pins - files.keys():
        files |= AssetVersion.objects.select_related("blob").in_bulk(earlier)
    return [
        Evidence(link, targets.get((link.type, link.ref)), files.get(link.asset_version_id), link.ref in deleted)
        for link in links
    ]
