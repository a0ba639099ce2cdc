"""The tools that add to the canon. None of them puts anything in force."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, Field

from cortex.client.mcp.reading import Name
from cortex.client.mcp.results import Refusal, compact, standing
from cortex.client.mcp.workspace import Workspace
from cortex.client.shapes import Artifact, ArtifactType, EvidenceType, NewEvidenceLink


class Link(BaseModel, extra="forbid"):
    type: EvidenceType
    ref: Annotated[str, Field(description="An http(s) address for url. Otherwise an ID, or an artifact's key.")]
    note: str = ""


class Edit(BaseModel, extra="forbid"):
    old: Annotated[str, Field(min_length=1, description="Markdown that occurs exactly once in the body.")]
    new: str


@dataclass(frozen=True)
class Writing:
    workspace: Workspace

    def canon_propose(
        self,
        title: str,
        body_md: str,
        type: ArtifactType = "adr",
        summary_md: str | None = None,
        subcortex: Annotated[str | None, Field(description="A slug or ID. Needed if there are several.")] = None,
        tags: list[str] | None = None,
        evidence: list[Link] | None = None,
        supersedes: Annotated[str | None, Field(description="The ID or key of what it would replace.")] = None,
    ) -> str:
        """Propose a new artifact. Search first. A steward can accept it only once it has evidence."""
        proposal = self.workspace.client.create_artifact(
            workspace=self.workspace.id,
            subcortex=subcortex,
            type=type,
            status="proposed",
            title=title,
            summary_md=summary_md,
            body_md=body_md,
            tags=tags,
            evidence_links=self._links(evidence or []),
            supersedes_id=self.workspace.artifact_id(supersedes) if supersedes else None,
        )
        return self._written(proposal)

    def canon_propose_revision(
        self,
        artifact: Name,
        expected_version: Annotated[int, Field(description="The version that you read. It must be the latest.")],
        edits: list[Edit] | None = None,
        body_md: Annotated[str | None, Field(description="A whole new body, in place of edits.")] = None,
        title: str | None = None,
        summary_md: str | None = None,
        note: Annotated[str | None, Field(description="Why, in up to 200 characters.")] = None,
    ) -> str:
        """Suggest a change to an accepted artifact. The accepted text stays in force until a steward decides.
        If it has a pending_revision, read that version and build on it."""
        if edits and body_md is not None:
            raise Refusal("VALIDATION_ERROR", "Give edits or body_md, not both.")
        row = self.workspace.artifact(artifact, "latest")
        # Against any other version the API's refusal is the one to give, not that an edit doesn't fit.
        if edits and row["version"] == expected_version:
            body_md = _edited(row["body_md"], edits)
        changes: dict[str, Any] = {"title": title, "summary_md": summary_md, "body_md": body_md, "version_note": note}
        return self._written(
            self.workspace.client.suggest_revision(row["id"], expected_version=expected_version, **changes)
        )

    def canon_comment(
        self,
        artifact: Name,
        body_md: str,
        quote: Annotated[str | None, Field(description="A passage of the text, without Markdown.")] = None,
        quote_version: Annotated[int | None, Field(description="By default, what canon_read gives.")] = None,
    ) -> str:
        """Comment in an artifact's review thread, on the whole or on a passage."""
        row = self.workspace.artifact(artifact, "latest")
        version = (quote_version or row["accepted_version"]) if quote else None
        comment = self.workspace.client.comment(row["id"], body_md, quote=quote, quote_version=version)
        return compact(standing(row) | {"comment_id": comment["id"]})

    def canon_add_evidence(self, artifact: Name, evidence: Annotated[list[Link], Field(min_length=1)]) -> str:
        """Link what supports an artifact: a run's address, a stored file, an observation or another artifact."""
        artifact_id = self.workspace.artifact_id(artifact)
        answer = self.workspace.client.add_evidence(artifact_id, *self._links(evidence))
        counts = {"added": answer["added"], "evidence_count": len(answer["evidence_links"])}
        return compact(standing(self.workspace.artifact(artifact_id, "latest")) | counts)

    def _links(self, evidence: list[Link]) -> list[NewEvidenceLink]:
        return [
            NewEvidenceLink(
                type=link.type,
                ref=self.workspace.artifact_id(link.ref) if link.type == "artifact" else link.ref,
                note=link.note,
            )
            for link in evidence
        ]

    def _written(self, row: Artifact) -> str:
        made = {"version": row["version"], "url": self.workspace.page_url(row["id"])}
        return compact(standing(row, row["version"]) | made)


def _edited(body: str, edits: list[Edit]) -> str:
    for index, edit in enumerate(edits):
        if (count := body.count(edit.old)) != 1:
            raise Refusal("VALIDATION_ERROR", f"edits[{index}].old: It occurs {count} times in the body, not once.")
        body = body.replace(edit.old, edit.new)
    return body
