"""The tools that read the canon."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from cortex.client.mcp.results import Json, Refusal, compact, standing
from cortex.client.mcp.workspace import Workspace
from cortex.client.shapes import Artifact, ArtifactType, EvidenceLink, Status

Name = Annotated[str, Field(min_length=1, description="An ID, or a key such as ADR-0042.")]
Words = Annotated[str, Field(pattern=r"\S", description='Every word must match, so use few. Also "a phrase", -word.')]
Limit = Annotated[int, Field(ge=1, le=50)]
Cursor = Annotated[str | None, Field(description="The next_cursor of the page before.")]

PAGE_CHARACTERS = 12_000
MAX_EVIDENCE_SHOWN = 10


@dataclass(frozen=True)
class Reading:
    workspace: Workspace

    def canon_search(
        self,
        query: Words,
        status: Status | None = None,
        type: ArtifactType | None = None,
        tag: str | None = None,
        limit: Limit = 10,
        cursor: Cursor = None,
    ) -> str:
        """Search the team's decisions, runbooks, specs and postmortems, including drafts and retired ones.
        Follow only results with in_force true."""
        return compact(self._page(q=query, status=status, type=type, tag=tag, limit=limit, cursor=cursor))

    def canon_in_force(
        self,
        topic: Words,
        type: ArtifactType | None = None,
        tag: str | None = None,
        limit: Limit = 10,
        cursor: Cursor = None,
    ) -> str:
        """List the accepted artifacts on a topic: what the team holds to today. Call it before designing or changing
        something. `retired` has matches that were superseded, since their replacements may use other words."""
        filters = {"q": topic, "type": type, "tag": tag}
        found = self._page(**filters, status="accepted", limit=limit, cursor=cursor)
        if not cursor:
            listed = {row["id"] for row in found["results"]}
            retired = self.workspace.search(**filters, status="superseded", limit=limit)["data"]
            if leads := [row for row in retired if row["replacement"] and row["replacement"]["id"] not in listed]:
                found["retired"] = [standing(row) for row in leads]
            elif not listed and len(topic.split()) > 1:  # An agent would conclude that the team has no rule.
                found["hint"] = "Nothing in force has all of these words. Try one word at a time."
        return compact(found)

    def canon_read(
        self,
        artifact: Name,
        version: Annotated[int | None, Field(ge=1, description="By default the accepted one, else the latest.")] = None,
        offset: Annotated[int, Field(ge=0, description="A next_offset. Pass that page's version too.")] = 0,
        max_chars: Annotated[int, Field(ge=1, le=100_000)] = PAGE_CHARACTERS,
    ) -> str:
        """Read an artifact's accepted text, as Markdown. `pending_revision` is a newer version that nobody has
        accepted; pass it as `version` to see it."""
        row = self.workspace.artifact(artifact, version)
        shown, body, end = row["version"], row["body_md"], offset + max_chars
        if offset and version is None:
            raise Refusal("VALIDATION_ERROR", "version: Give the first page's, or pages could be of two texts.")
        if offset > len(body):
            raise Refusal("VALIDATION_ERROR", f"offset: Version {shown} has {len(body)} characters.")
        result = standing(row, shown) | {"version": shown, "title": row["title"]}
        if offset == 0:
            result |= self._particulars(row)
        if offset or end < len(body):
            result |= {"total_chars": len(body), "next_offset": end if end < len(body) else None}
        return compact(result | {"body_md": body[offset:end]})

    def _particulars(self, row: Artifact) -> Json:
        links = row["evidence_links"]
        facts = {
            "url": self.workspace.page_url(row["id"]),
            "subcortex": row["subcortex"]["slug"],
            "owner": row["owner"]["handle"],
            "decided_on": row["decided_on"],
            "tags": row["tags"],
            "evidence": [_evidence(link) for link in links[:MAX_EVIDENCE_SHOWN]],
            "more_evidence": len(links[MAX_EVIDENCE_SHOWN:]),
            "summary_md": row["summary_md"],
        }
        return {name: value for name, value in facts.items() if value}

    def _page(self, **params: str | int | None) -> Json:
        page = self.workspace.search(**params)
        more = {"next_cursor": page["pagination"]["cursor"], "did_you_mean": page["meta"].get("did_you_mean")}
        found = {"total": page["meta"]["total_count"], "results": [_hit(row) for row in page["data"]]}
        return found | {name: value for name, value in more.items() if value}


def _hit(row: Json) -> Json:
    """Like a reader's list, it has the accepted title. Words of a pending revision never pass for accepted ones."""
    passage = "unaccepted_snippet" if row["snippet_is_from_revision"] else "snippet"
    text = "".join(part["text"] for part in row["snippet"])
    return standing(row) | {"title": row["accepted_title"] or row["title"], passage: text}


def _evidence(link: EvidenceLink) -> Json:
    shown = {name: value for name, value in link.items() if value}
    if link["type"] == "url":
        shown.pop("title", None)
    return shown
