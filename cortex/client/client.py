import os
from collections.abc import Iterator, Sequence
from io import BytesIO
from pathlib import Path
from typing import IO, Any, Literal, TypedDict, Unpack, cast

from cortex.client import downloads, lookup, shapes, uploads
from cortex.client.connection import Connection, given


class Place(TypedDict, total=False):
    """Slugs or IDs that say which artifact a key such as ADR-0042 means."""

    workspace: str | None
    subcortex: str | None


class Client(Connection):
    """Wherever a method takes an `artifact`, that is an ID or a key. Threads may share a client."""

    def artifacts(
        self, *, workspace: str | None = None, subcortex: str | None = None, **filters: Any
    ) -> Iterator[shapes.ArtifactHit]:
        """Takes the API's filters. A list matches any of its values, so an empty one matches nothing."""
        # The API passes over an unknown or empty filter, and would answer with retired text as well.
        if unknown := sorted(filters.keys() - set(shapes.ARTIFACT_FILTERS)):
            raise TypeError(f"There is no filter {unknown[0]}. Choose from: {', '.join(shapes.ARTIFACT_FILTERS)}.")
        if any(isinstance(value, list | tuple | set | frozenset) and not value for value in filters.values()):
            return iter(())
        place: dict[str, Any] = {"workspace_id": lookup.workspace_id(self, workspace)}
        if subcortex:
            place["subcortex_id"] = [row["id"] for row in lookup.subcortexes(self, subcortex, place["workspace_id"])]
        return self.pages("/artifacts", **place | filters)

    def artifact_id(self, artifact: str, *, workspace: str | None = None, subcortex: str | None = None) -> str:
        return lookup.artifact_id(self, artifact, workspace, subcortex)

    def artifact(self, artifact: str, *, version: int | str | None = None, **place: Unpack[Place]) -> shapes.Artifact:
        """The accepted text, or the latest if none was ever accepted. `version` is a number, "latest" or "accepted".

        With `has_pending_revision`, `latest_version` is a revision that awaits a decision.
        """
        path = self._path(artifact, place)
        found: shapes.Artifact = self.request("GET", path, params={"version": version})
        if version is None and found["accepted_version"] not in (None, found["version"]):
            found = self.request("GET", path, params={"version": "accepted"})
        return found

    def create_artifact(
        self,
        *,
        title: str,
        body_md: str,
        type: shapes.ArtifactType = "adr",
        workspace: str | None = None,
        subcortex: str | None = None,
        **fields: Any,
    ) -> shapes.Artifact:
        """A draft, or with `status="proposed"` a proposal. The place may be left out where there is only one."""
        if not {"workspace_id", "subcortex_id"} <= fields.keys():
            home = lookup.subcortex(self, fields.get("subcortex_id", subcortex), fields.get("workspace_id", workspace))
            fields |= {"workspace_id": home["workspace_id"], "subcortex_id": home["id"]}
        body = given(title=title, body_md=body_md, type=type, **fields)
        return cast(shapes.Artifact, self.request("POST", "/artifacts", json=body))

    def propose(self, artifact: str, *, expected_version: int | None = None, **place: Unpack[Place]) -> shapes.Artifact:
        """Put a draft up for review."""
        return cast(shapes.Artifact, self._post(artifact, place, "propose", expected_version=expected_version))

    def suggest_revision(
        self, artifact: str, *, workspace: str | None = None, subcortex: str | None = None, **fields: Any
    ) -> shapes.Artifact:
        """Suggest a `title`, `body_md` or `summary_md` for accepted text, which stays in force meanwhile."""
        place = Place(workspace=workspace, subcortex=subcortex)
        return cast(shapes.Artifact, self._post(artifact, place, "revisions", **fields))

    def comment(
        self, artifact: str, body_md: str, *, workspace: str | None = None, subcortex: str | None = None, **fields: Any
    ) -> shapes.Comment:
        """Comment in the review thread. Takes the API's other fields, such as `quote` and `parent_id`."""
        found = self.request("GET", self._path(artifact, Place(workspace=workspace, subcortex=subcortex)))
        path = f"/threads/{found['thread_id']}/comments"
        return cast(shapes.Comment, self.request("POST", path, json=given(body_md=body_md, **fields)))

    def add_evidence(
        self, artifact: str, *links: str | shapes.NewEvidenceLink, **place: Unpack[Place]
    ) -> shapes.AddedEvidence:
        """Each link is an address, an artifact's key, the ID of something in Cortex, or `{type, ref, note}`."""
        spelt_out = [self._link(link, place) for link in links]
        return cast(shapes.AddedEvidence, self._post(artifact, place, "evidence", evidence_links=spelt_out))

    def report_check(
        self,
        artifact: str,
        name: str,
        outcome: Literal["pass", "fail"],
        *,
        summary_md: str | None = None,
        url: str | None = None,
        commit: str | None = None,
        asset_ids: Sequence[str] = (),
        valid_for_days: int | None = None,
        **place: Unpack[Place],
    ) -> shapes.Check:
        """Say whether a decision still holds. This replaces the caller's previous result of that name."""
        run = given(summary_md=summary_md, url=url, commit=commit, valid_for_days=valid_for_days)
        check = self._post(artifact, place, "checks", name=name, outcome=outcome, asset_ids=list(asset_ids), **run)
        return cast(shapes.Check, check)

    def upload(
        self,
        source: str | os.PathLike[str] | bytes,
        *,
        file_name: str | None = None,
        workspace: str | None = None,
        piece_bytes: int = uploads.PIECE_BYTES,
        **fields: Any,
    ) -> shapes.Asset:
        """Store the file at a path, or bytes with a `file_name`. Takes the API's fields, such as `metadata`."""
        if piece_bytes < 1:
            raise ValueError("piece_bytes must be at least 1.")
        file: IO[bytes]
        if isinstance(source, bytes):
            if not file_name:
                raise ValueError("Give these bytes a file_name.")
            file = BytesIO(source)
        else:
            # A name that isn't UTF-8 on disk is still a good enough label.
            file_name = file_name or os.fsencode(Path(source).name).decode(errors="replace")
            file = Path(source).open("rb", buffering=0)  # noqa: SIM115
        with file:
            fields = {"file_name": file_name, "workspace_id": lookup.workspace_id(self, workspace), **fields}
            return uploads.upload(self, file, given(**fields), piece_bytes)

    def download(self, asset_id: str, target: str | os.PathLike[str], *, version_id: str | None = None) -> Path:
        """Save a file. The target is left as it was unless every byte arrives and the digest is right."""
        with downloads.replacing(Path(target)) as file:
            downloads.download(self, asset_id, version_id, file)
        return Path(target)

    def read(self, asset_id: str, *, version_id: str | None = None) -> bytes:
        """Like `download`, but into memory."""
        file = BytesIO()
        downloads.download(self, asset_id, version_id, file)
        return file.getvalue()

    def _link(self, link: str | shapes.NewEvidenceLink, place: Place) -> shapes.NewEvidenceLink:
        if not isinstance(link, str):
            return link
        return evidence_link(self.artifact_id(link, **place) if lookup.is_key(link) else link)

    def _path(self, artifact: str, place: Place) -> str:
        return f"/artifacts/{self.artifact_id(artifact, **place)}"

    def _post(self, artifact: str, place: Place, route: str, /, **fields: Any) -> Any:
        return self.request("POST", f"{self._path(artifact, place)}/{route}", json=given(**fields))


_EVIDENCE_TYPES: dict[str, shapes.EvidenceType] = {
    "artifact": "artifact",
    "asset": "asset",
    "comment": "comment",
    "obs": "observation",
    "thread": "thread",
}


def evidence_link(ref: str, note: str = "") -> shapes.NewEvidenceLink:
    """An ID says by its prefix what it is. Anything else is taken for an address."""
    return {"type": _EVIDENCE_TYPES.get(ref.partition("_")[0], "url"), "ref": ref, "note": note}
