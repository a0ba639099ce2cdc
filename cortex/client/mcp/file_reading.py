"""`artifact_read`: a stored file, a piece at a time."""

import codecs
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from mcp.types import BlobResourceContents, ContentBlock, EmbeddedResource, ImageContent, TextContent
from pydantic import Field

from cortex.client import Client
from cortex.client.mcp.results import Json, Refusal, compact

Source = Literal["original", "plain_text", "pdf_text", "json_summary", "thumbnail", "preview"]

PAGE_BYTES = 16_384
MAX_BYTES = 1_048_576
_LONGEST_CHARACTER = 4
_IMAGE_TYPES = {"image/png", "image/jpeg", "image/gif", "image/webp"}


@dataclass(frozen=True)
class FileReading:
    client: Client

    def artifact_read(
        self,
        artifactId: Annotated[str, Field(pattern=r"^asset_\w+$", description="A file's ID. For a page: canon_read.")],
        versionId: str | None = None,
        projectionKind: Annotated[Source | None, Field(description="By default its text, if it has any.")] = None,
        offset: Annotated[int, Field(ge=0, description="A nextOffset. Pass versionId and projectionKind too.")] = 0,
        maxBytes: Annotated[int | None, Field(ge=_LONGEST_CHARACTER, le=MAX_BYTES)] = None,
    ) -> list[ContentBlock]:
        """Read a stored file, such as evidence of type asset. Text and PDFs come as text, pictures as images, and
        anything else as an attachment."""
        asset = self.client.request("GET", f"/assets/{artifactId}")
        version = self._version(asset, versionId)
        kind, source = _source(version, projectionKind, maxBytes or MAX_BYTES)
        size, media_type = source["byte_length"], source["media_type"].partition(";")[0]
        facts = file_facts(version) | {"status": asset["status"], "projectionKind": kind}
        if version is not asset:
            facts["currentVersionId"] = asset["version_id"]
        if source["url"] is None:
            return [TextContent(text=compact(facts | {"storageUrl": version["storage_url"]}))]
        if offset > size:
            raise Refusal("VALIDATION_ERROR", f"offset: There are {size} bytes.")
        is_picture = media_type in _IMAGE_TYPES and offset == 0 and size <= (maxBytes or MAX_BYTES)
        end = size if is_picture else min(size, offset + (maxBytes or PAGE_BYTES))
        data = self._range(source["url"], offset, end) if end > offset else b""
        text = None if media_type in (*_IMAGE_TYPES, "application/pdf") else _as_text(data, is_last=end == size)
        if text is not None:
            end = offset + len(text.encode())
        facts |= {"totalBytes": size, "nextOffset": end if end < size else None}
        if text is not None:
            return [TextContent(text=compact(facts | {"text": text}))]
        encoded = b64encode(data).decode()
        if is_picture:
            return [TextContent(text=compact(facts)), ImageContent(data=encoded, mime_type=media_type)]
        blob = BlobResourceContents(uri=version["uri"], mime_type=media_type, blob=encoded)
        return [TextContent(text=compact(facts)), EmbeddedResource(resource=blob)]

    def _range(self, url: str, start: int, end: int) -> bytes:
        response = self.client.send("GET", url, headers={"Range": f"bytes={start}-{end - 1}"})
        # A proxy may drop the range, and send it all.
        return response.content if "Content-Range" in response.headers else response.content[start:end]

    def _version(self, asset: Json, version_id: str | None) -> Json:
        if version_id in (None, asset["version_id"]):
            return asset
        for version in self.client.pages(f"/assets/{asset['id']}/versions"):
            if version["id"] == version_id:
                return dict(version)
        raise Refusal("RESOURCE_NOT_FOUND", f"{asset['id']} has no version {version_id}.")


def file_facts(version: Mapping[str, Any]) -> Json:
    return {
        "artifactId": version["asset_id"],
        "versionId": version["version_id"],
        "displayName": version["file_name"],
        "kind": version["kind"],
        "mimeType": version["media_type"],
        "sizeBytes": version["byte_length"],
        "sha256": version["sha256"],
    }


def _source(version: Json, kind: str | None, largest_picture: int) -> tuple[str, Json]:
    projections = {each["kind"]: each for each in version["projections"]}
    if kind is None:
        is_too_large = (version["byte_length"] or 0) > largest_picture
        usable = [
            name
            for name in ("plain_text", "pdf_text", "preview", "thumbnail")
            if name in projections and projections[name]["url"]
            if name.endswith("_text") or (is_too_large and projections[name]["byte_length"] <= largest_picture)
        ]
        kind = usable[0] if usable else "original"
    if kind == "original":
        return kind, version | {"url": version["raw_url"]}
    if kind == "plain_text" and "pdf_text" in projections:
        kind = "pdf_text"
    if kind not in projections:
        raise Refusal("RESOURCE_NOT_FOUND", f"This file has no {kind}, only: {', '.join(['original', *projections])}.")
    if not projections[kind]["url"]:
        reason = projections[kind]["error"] or "Try again shortly."
        raise Refusal("PROJECTION_NOT_READY", f"Its {kind} is {projections[kind]['status']}. {reason}")
    return kind, projections[kind]


def _as_text(data: bytes, *, is_last: bool) -> str | None:
    """None unless it is UTF-8. A character that is cut in two is left for the next piece."""
    try:
        text = codecs.getincrementaldecoder("utf-8")().decode(data, final=is_last)
    except UnicodeDecodeError:
        return None
    return None if "\0" in text else text
