from typing import Any, cast

from rest_framework import serializers

from artifacts import limits, selectors
from artifacts.actions.create import INITIAL_STATUSES, create_artifact
from artifacts.actions.delete import delete_draft
from artifacts.actions.edit import update_artifact
from artifacts.actions.view import count_view
from artifacts.listing import listed
from artifacts.models import Artifact
from artifacts.past.filters import DatedFilters
from artifacts.past.moments import AsOf
from artifacts.past.selectors import artifact_at, evidence_at
from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import operation
from cortex.api.envelope import Paged, WithHeaders
from cortex.api.resources.artifact_base import (
    ArtifactAnswer,
    ArtifactEndpoint,
    NewEvidenceLink,
    TextChange,
    Versioned,
    tagged,
    version_choice,
)
from cortex.api.shapes import artifacts as shapes
from cortex.api.shapes import history
from cortex.api.shapes.evidence import evidence_link

INCLUDES = ("versions", "citations")
MAX_INCLUDED_CITATIONS = 1000


class ArtifactDetails(fields.Body):
    sensitivity = fields.sensitivity()
    tags = fields.tags()
    owner_id = fields.Id(required=False)
    supersedes_id = fields.Id(required=False, allow_null=True, help_text="Superseded when this one is first accepted.")
    review_by_date = fields.Date(required=False, allow_null=True)
    decided_on = fields.Date(required=False, allow_null=True)
    dialect = fields.Choice(Artifact.Dialect.values, required=False)


class NewArtifact(ArtifactDetails):
    workspace_id = fields.Id()
    subcortex_id = fields.Id()
    type = fields.Choice(Artifact.Type.values)
    title = fields.String(limits.TITLE)
    body_md = fields.String(limits.BODY)
    summary_md = fields.OptionalString(limits.SUMMARY)
    status = fields.Choice([status.value for status in INITIAL_STATUSES], required=False)
    evidence_links = fields.Array(child=NewEvidenceLink(), max_length=limits.MAX_EVIDENCE_ON_CREATE, required=False)


class ArtifactChange(TextChange, ArtifactDetails):
    # Ignoring these three would look as if they had changed.
    ignored = frozenset(shapes.Artifact.__annotations__) - {"status", "type", "subcortex_id"}

    evidence_links = fields.Array(
        child=NewEvidenceLink(), max_length=limits.MAX_EVIDENCE, required=False, help_text="Replaces the links."
    )
    create_new_version = fields.Boolean(required=False, help_text="Make a version even if the text is the same.")


class DetailQuery(serializers.Serializer[Any]):
    version = version_choice("A number, `accepted` or `latest` (the default).")
    as_of = serializers.CharField(required=False, help_text="A date or timestamp: the artifact as it stood then.")
    include = serializers.CharField(required=False, help_text="Comma-separated: `versions`, `citations`.")

    def validate_include(self, value: str) -> list[str]:
        names = [name.strip() for name in value.split(",") if name.strip()]
        if not set(names) <= set(INCLUDES):
            raise serializers.ValidationError(f"Choose from: {', '.join(INCLUDES)}.", code="invalid_choice")
        return names


class Artifacts(ArtifactEndpoint):
    @operation("listArtifacts", Scope.READ, query=fields.PageQuery, filters=DatedFilters)
    def get(self, cursor: str, limit: int) -> Paged[shapes.ArtifactHit]:
        """List and search artifacts."""
        filters = DatedFilters(self.request.query_params, actor=self.actor)
        page = filters.page(cursor=cursor, limit=limit, rows_for=shapes.summary_rows)
        entries = listed(self.actor, page.rows, filters.query) if filters.query else []
        found = {entry.artifact.id: entry for entry in entries}
        meta = {"did_you_mean": None if page.total_count else filters.correction()}
        return Paged(page, lambda row: shapes.hit(row, found.get(row.id)), meta)

    @operation("createArtifact", Scope.WRITE_ARTIFACTS, body=NewArtifact, status=201)
    def post(self, **values: Any) -> ArtifactAnswer:
        """Create a draft or a proposal."""
        return self.answer(create_artifact(actor=self.actor, **values))


class OneArtifact(ArtifactEndpoint):
    @operation("getArtifact", Scope.READ, query=DetailQuery)
    def get(
        self, artifact_id: str, version: str = "", as_of: str = "", include: tuple[str, ...] = ()
    ) -> WithHeaders[shapes.ArtifactWithIncludes]:
        """Read an artifact.

        This gives the latest text, which may be a pending revision. For the text in force, ask for `version=accepted`.
        """
        if as_of:
            artifact = artifact_at(self.actor, artifact_id, AsOf.parse(as_of), shapes.detail_rows(self.actor))
            text = selectors.named_version(artifact, version) if version else artifact.canonical_version
        else:
            artifact = selectors.fetch_artifact(self.actor, artifact_id, shapes.detail_rows)
            text = selectors.named_version(artifact, version or "latest")
            count_view(actor=self.actor, artifact=artifact)
        data = cast(shapes.ArtifactWithIncludes, shapes.detail(self.actor, artifact, text))
        if as_of:
            data["evidence_links"] = [evidence_link(item) for item in evidence_at(self.actor, artifact)]
        if "versions" in include:
            versions = selectors.version_list(artifact).filter(number__lte=artifact.version)
            data["versions"] = [history.version(row) for row in versions]
        if "citations" in include:
            citing = selectors.citing_artifacts(self.actor, artifact.id)[:MAX_INCLUDED_CITATIONS]
            data["citations"] = [shapes.name(row) for row in citing]
        return tagged(data)

    @operation("updateArtifact", Scope.WRITE_ARTIFACTS, body=ArtifactChange)
    def patch(self, **values: Any) -> ArtifactAnswer:
        """Edit an artifact.

        For its owner or an admin. A change to the title, summary or body makes a new version; on an accepted artifact
        that version is a pending revision.
        """
        return self.answer(update_artifact(actor=self.actor, **values))

    @operation("deleteArtifact", Scope.WRITE_ARTIFACTS, body=Versioned)
    def delete(self, **values: Any) -> None:
        """Delete one's own draft that was never proposed."""
        delete_draft(actor=self.actor, **values)
