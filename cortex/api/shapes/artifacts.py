from datetime import date, datetime
from typing import Any, Literal, TypedDict, cast

from artifacts import models, selectors
from artifacts.chains import final_successors
from artifacts.health.reasons import with_health
from artifacts.listing import Listed
from cortex.accounts.actor import Actor
from cortex.accounts.visibility import ContentQuerySet
from cortex.api.shapes import history
from cortex.api.shapes.accounts import Principal, SubcortexName, principal, subcortex_name
from cortex.api.shapes.evidence import EvidenceLink, evidence_link
from cortex.api.shapes.health import Health, health
from cortex.core.sensitivity import Sensitivity


class ArtifactName(TypedDict):
    id: str
    key: str
    type: models.Artifact.Type
    title: str
    status: models.Status


def name(row: models.Artifact) -> ArtifactName:
    status = models.Status(row.status)
    return {"id": row.id, "key": row.key, "type": row.Type(row.type), "title": row.title, "status": status}


class Stats(TypedDict):
    """`vote_score` counts all votes, and `current_vote_score` those cast on the latest version."""

    view_count: int
    citation_count: int
    vote_score: int
    current_vote_score: int


class ArtifactSummary(ArtifactName):
    """Until its first acceptance, `supersedes_id` names what the artifact is meant to replace."""

    workspace_id: str
    subcortex_id: str
    subcortex: SubcortexName
    number: int
    summary_md: str
    resolution: models.Artifact.Resolution | None
    sensitivity: Sensitivity
    tags: list[str]
    owner_id: str
    owner: Principal
    created_by_id: str
    created_at: datetime
    updated_at: datetime
    version: int
    accepted_version: int | None
    has_pending_revision: bool
    thread_id: str
    supersedes_id: str | None
    supersedes_ids: list[str]
    superseded_by_id: str | None
    decided_on: date | None
    review_by_date: date | None
    last_reviewed_at: datetime | None
    last_reviewed_by_id: str | None
    verification: history.Verification
    health: Health
    stats: Stats
    is_pinned: bool
    my_vote: Literal[-1, 0, 1]


def summary_rows(actor: Actor) -> ContentQuerySet[Any]:
    """All that `summary` reads, in one query."""
    rows = models.Artifact.objects.select_related("subcortex", "owner", "acceptance", "verification")
    return with_health(selectors.with_stats(rows, actor), actor)


def summary(row: Any) -> ArtifactSummary:
    predecessor_ids = selectors.supersedes_ids(row)
    return {
        **name(row),
        "workspace_id": row.workspace_id,
        "subcortex_id": row.subcortex_id,
        "subcortex": subcortex_name(row.subcortex),
        "number": row.number,
        "summary_md": row.summary_md,
        "resolution": row.resolution or None,
        "sensitivity": row.sensitivity,
        "tags": row.tags,
        "owner_id": row.owner_id,
        "owner": principal(row.owner),
        "created_by_id": row.created_by_id,
        "created_at": row.created_at,
        "updated_at": row.updated_at,
        "version": row.version,
        "accepted_version": row.acceptance.version if row.acceptance else None,
        "has_pending_revision": row.has_pending_revision,
        "thread_id": row.thread_id,
        "supersedes_id": predecessor_ids[0] if predecessor_ids else None,
        "supersedes_ids": predecessor_ids,
        "superseded_by_id": row.superseded_by_id,
        "decided_on": row.decided_on,
        "review_by_date": row.review_by_date,
        "last_reviewed_at": row.last_reviewed_at,
        "last_reviewed_by_id": row.last_reviewed_by_id,
        "verification": history.verification(row.verification),
        "health": health(row),
        "stats": {
            "view_count": row.view_count,
            "citation_count": row.citation_count,
            "vote_score": row.vote_score,
            "current_vote_score": row.current_vote_score,
        },
        "is_pinned": row.is_pinned,
        "my_vote": row.my_vote or 0,
    }


class Fragment(TypedDict):
    """Plain text, to be escaped before it goes into HTML."""

    text: str
    is_match: bool


class ArtifactHit(ArtifactSummary, total=False):
    """A search adds the passage that matched and, for a superseded artifact, the end of its chain of successors.

    While a revision is pending, `title` is the revision's, and so is a snippet that the accepted text doesn't match.
    """

    accepted_title: str | None
    snippet: list[Fragment]
    snippet_is_from_revision: bool
    replacement: ArtifactName | None


def hit(row: Any, found: Listed | None) -> ArtifactHit:
    if found is None:
        return cast(ArtifactHit, summary(row))
    return {
        **summary(row),
        "accepted_title": found.text.title if row.accepted_version_id else None,
        "snippet": [{"text": part.text, "is_match": part.is_match} for part in found.snippet],
        "snippet_is_from_revision": found.snippet_is_from_revision,
        "replacement": name(found.replacement) if found.replacement else None,
    }


class Artifact(ArtifactSummary):
    """`version`, the title, the summary and the body are those of the version asked for; the rest is current.

    `replacement` is the end of a superseded artifact's chain of successors, as far as the caller may see it.
    """

    latest_version: int
    replacement: ArtifactName | None
    body_md: str
    body_html: str
    summary_html: str
    sha256: str
    dialect: models.Artifact.Dialect
    rendering: models.Version.Rendering
    created_by: Principal
    evidence_links: list[EvidenceLink]
    acceptance: history.Acceptance | None


class ArtifactWithIncludes(Artifact, total=False):
    versions: list[history.Version]
    citations: list[ArtifactName]


def detail_rows(actor: Actor) -> ContentQuerySet[Any]:
    return summary_rows(actor).select_related("latest_version", "created_by", "acceptance__accepted_by")


def detail(actor: Actor, row: models.Artifact, version: models.Version | None = None) -> Artifact:
    version = version or row.latest_version
    replacement = final_successors(actor, [row]).get(row.id)
    return {
        **summary(row),
        "title": version.title,
        "summary_md": version.summary_md,
        "version": version.number,
        "latest_version": row.version,
        "replacement": name(replacement) if replacement else None,
        "body_md": version.body_md,
        "body_html": version.body_html,
        "summary_html": version.summary_html,
        "sha256": version.sha256,
        "dialect": row.Dialect(row.dialect),
        "rendering": version.Rendering(version.rendering),
        "created_by": principal(row.created_by),
        "evidence_links": [evidence_link(evidence) for evidence in selectors.evidence_of(actor, row)],
        "acceptance": history.acceptance(row.acceptance) if row.acceptance else None,
    }


class Supersession(TypedDict):
    superseded: ArtifactSummary
    successor: ArtifactSummary


class CastVote(TypedDict):
    artifact_id: str
    value: int
    new_score: int
