"""What the API returns, as plain dictionaries. Dates and times are ISO 8601 text.

A test holds each shape against the OpenAPI schema's component of the same name.
"""

from typing import Any, Literal, NotRequired, TypedDict

ArtifactType = Literal["adr", "runbook", "report", "spec", "postmortem", "glossary", "other"]
Status = Literal["draft", "proposed", "accepted", "deprecated", "superseded"]
EvidenceType = Literal["thread", "comment", "observation", "artifact", "url", "asset"]
Sensitivity = Literal["normal", "sensitive"]

ARTIFACT_FILTERS = (
    *("as_of", "created_by_id", "cursor", "has_pending_revision", "health", "key", "limit", "needs_me", "owner_id"),
    *("pinned", "q", "review_due", "sensitivity", "sort", "status", "subcortex_id", "tag", "type", "workspace_id"),
)


class ErrorDetail(TypedDict):
    field: str
    code: str
    message: str


class Principal(TypedDict):
    id: str
    handle: str
    display_name: str
    kind: Literal["human", "agent", "system"]


class SubcortexName(TypedDict):
    id: str
    slug: str
    name: str


class Subcortex(SubcortexName):
    workspace_id: str
    description_md: str
    steward_ids: list[str]
    status: Literal["active", "archived"]
    created_at: str


class NewEvidenceLink(TypedDict):
    type: EvidenceType
    ref: str
    note: NotRequired[str | None]


class EvidenceLink(TypedDict):
    type: EvidenceType
    ref: str
    title: str
    note: str
    version_id: NotRequired[str]


class AddedEvidence(TypedDict):
    added: int
    evidence_links: list[EvidenceLink]


class HealthReason(TypedDict):
    code: str
    message: str


class Health(TypedDict):
    state: Literal["ok", "attention"]
    reasons: list[HealthReason]


class ArtifactName(TypedDict):
    id: str
    key: str
    type: ArtifactType
    title: str
    status: Status


class ArtifactSummary(ArtifactName):
    workspace_id: str
    subcortex_id: str
    subcortex: SubcortexName
    number: int
    summary_md: str
    resolution: Literal["rejected"] | None
    sensitivity: Sensitivity
    tags: list[str]
    owner_id: str
    owner: Principal
    created_by_id: str
    created_at: str
    updated_at: str
    version: int
    accepted_version: int | None
    has_pending_revision: bool
    thread_id: str
    supersedes_id: str | None
    supersedes_ids: list[str]
    superseded_by_id: str | None
    decided_on: str | None
    review_by_date: str | None
    last_reviewed_at: str | None
    last_reviewed_by_id: str | None
    verification: dict[str, Any]
    health: Health
    stats: dict[str, Any]
    is_pinned: bool
    my_vote: Literal[-1, 0, 1]


class Fragment(TypedDict):
    text: str
    is_match: bool


class ArtifactHit(ArtifactSummary, total=False):
    """A row of a list. A search adds these. While a revision is pending, `title` is the revision's."""

    accepted_title: str | None
    snippet: list[Fragment]
    snippet_is_from_revision: bool
    replacement: ArtifactName | None


class Acceptance(TypedDict):
    accepted_by_id: str | None
    accepted_by: Principal | None
    accepted_at: str
    notes: str
    version: int
    sha256: str
    is_imported: bool
    evidence: list[dict[str, Any]]
    votes: list[dict[str, Any]]


class Artifact(ArtifactSummary):
    """`version`, the title, the summary and the body are those of the version asked for; the rest is current."""

    latest_version: int
    body_md: str
    body_html: str
    summary_html: str
    sha256: str
    dialect: Literal["github", "mkdocs"]
    rendering: str
    created_by: Principal
    evidence_links: list[EvidenceLink]
    acceptance: Acceptance | None
    replacement: ArtifactName | None


class CheckResult(TypedDict):
    observation_id: str
    outcome: Literal["pass", "fail"]
    url: str | None
    commit: str | None
    reported_at: str


class Check(CheckResult):
    id: str
    artifact_id: str
    name: str
    reporter: Principal
    stale_at: str | None
    is_stale: bool
    results: list[CheckResult]


class _Content(TypedDict):
    id: str
    workspace_id: str
    sensitivity: Sensitivity
    created_by_id: str
    created_by: Principal
    created_at: str


class Comment(_Content):
    thread_id: str
    parent_id: str | None
    body_md: str
    body_html: str
    edited_at: str | None
    mentioned_ids: list[str]
    quote: str | None
    quote_version: int | None
    outdated: bool
    resolved_at: str | None
    resolved_by_id: str | None


class Asset(_Content):
    """A file, with the facts of its current version."""

    asset_id: str
    version_id: str
    version: int
    status: str
    external_id: str | None
    file_name: str
    media_type: str
    kind: str
    category: Literal["document", "dataset", "code", "image", "structured"]
    sha256: str | None
    byte_length: int | None
    inline_content: Any
    storage_url: str | None
    schema_url: str | None
    metadata: dict[str, Any]
    uri: str | None
    raw_url: str | None
    page_url: str
    text_uri: str | None
    text_sha256: str | None
    text_byte_length: int | None
    preview_image_uri: str | None
    preview_image_media_type: str | None
    preview_image_sha256: str | None
    preview_image_byte_length: int | None
    projections: list[dict[str, Any]]
    derivation_ids: list[str]
    created_by_kind: str
    created_at_ms: int
    updated_at: str
    trashed_at: str | None
