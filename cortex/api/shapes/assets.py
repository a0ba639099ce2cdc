"""Files and their versions."""

from datetime import datetime
from typing import Any, TypedDict

from cortex.api.shapes.content import Content, content
from cortex.assets import models

_Kind = models.Projection.Kind


class Projection(TypedDict):
    """Something derived from a version. It has bytes at `url` while it is ready or stale."""

    kind: models.Projection.Kind
    status: models.Projection.Status
    media_type: str | None
    sha256: str | None
    byte_length: int | None
    url: str | None
    error: str | None


def projection(row: models.Projection, version: models.AssetVersion) -> Projection:
    url = f"/api/v2/assets/{version.asset_id}/projections/{row.kind}?version_id={version.id}"
    return {
        "kind": row.Kind(row.kind),
        "status": row.Status(row.status),
        "media_type": row.media_type or None,
        "sha256": row.blob.sha256 if row.blob else None,
        "byte_length": row.blob.size if row.blob else None,
        "url": url if row.blob else None,
        "error": row.error or None,
    }


def projections(version: models.AssetVersion) -> list[Projection]:
    return [projection(row, version) for row in sorted(version.projections.all(), key=lambda row: row.kind)]


class _File(TypedDict):
    asset_id: str
    version_id: str
    version: int
    file_name: str
    media_type: str
    kind: models.AssetVersion.Kind
    category: models.AssetVersion.Category
    sha256: str | None
    byte_length: int | None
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
    projections: list[Projection]


def _file(row: models.AssetVersion) -> _File:
    derived = projections(row)
    made = {each["kind"]: each for each in derived if each["sha256"]}
    text, preview = made.get(_Kind.PLAIN_TEXT) or made.get(_Kind.PDF_TEXT), made.get(_Kind.PREVIEW)
    return {
        "asset_id": row.asset_id,
        "version_id": row.id,
        "version": row.number,
        "file_name": row.file_name,
        "media_type": row.media_type,
        "kind": row.Kind(row.kind),
        "category": row.Category(row.category),
        "sha256": row.blob.sha256 if row.blob else None,
        "byte_length": row.size,
        "storage_url": row.storage_url or None,
        "schema_url": row.schema_url or None,
        "metadata": row.metadata,
        "uri": f"asset://raw/{row.id}" if row.blob else None,
        "raw_url": f"/api/v2/assets/{row.asset_id}/raw?version_id={row.id}" if row.blob else None,
        "page_url": row.get_absolute_url(),
        "text_uri": f"asset://text/{row.id}" if text else None,
        "text_sha256": text["sha256"] if text else None,
        "text_byte_length": text["byte_length"] if text else None,
        "preview_image_uri": f"asset://preview/{row.id}" if preview else None,
        "preview_image_media_type": preview["media_type"] if preview else None,
        "preview_image_sha256": preview["sha256"] if preview else None,
        "preview_image_byte_length": preview["byte_length"] if preview else None,
        "projections": derived,
    }


class AssetVersion(_File):
    """A version never changes."""

    id: str
    created_by_id: str
    created_at: datetime
    created_at_ms: int


def asset_version(row: models.AssetVersion) -> AssetVersion:
    return {
        "id": row.id,
        **_file(row),
        "created_by_id": row.created_by_id,
        "created_at": row.created_at,
        "created_at_ms": _milliseconds(row.created_at),
    }


class AssetSummary(Content, _File):
    """A file, with the facts of its current version. Put `page_url` in Markdown to show or link it."""

    status: models.Asset.Status
    external_id: str | None
    created_by_kind: models.Asset.CreatorKind
    created_at_ms: int
    updated_at: datetime
    trashed_at: datetime | None


def asset_summary(row: models.Asset) -> AssetSummary:
    return {
        **content(row),
        **_file(row.current_version),
        "status": row.Status(row.status),
        "external_id": row.external_id or None,
        "created_by_kind": row.CreatorKind(row.created_by_kind),
        "created_at_ms": _milliseconds(row.created_at),
        "updated_at": row.updated_at,
        "trashed_at": row.trashed_at,
    }


class Asset(AssetSummary):
    """`inline_content` is set if the content came that way. `derivation_ids` are its `derived_from` bindings."""

    inline_content: Any
    derivation_ids: list[str]


def _milliseconds(moment: datetime) -> int:
    return int(moment.timestamp()) * 1000 + moment.microsecond // 1000
