"""The file store as a whole: its limits, its garbage and its health."""

from typing import Any, Literal, TypedDict

from django.conf import settings

from cortex.api import tus
from cortex.assets import limits
from cortex.assets.actions import collect
from cortex.assets.media import SAFE_IMAGE_TYPES, SUPPORTED_TYPES, images

Health = Literal["ok", "info", "warning"]


class UploadLimits(TypedDict):
    required_for_local_paths: bool
    recommended_chunk_size_bytes: int
    max_chunk_size_bytes: int
    max_file_size_bytes: int
    max_inline_size_bytes: int
    max_files_per_turn: int
    max_open_uploads: int
    expires_after_seconds: int
    checksum_algorithms: list[str]
    max_image_edge_pixels: int
    max_image_pixels: int


class DownloadLimits(TypedDict):
    recommended_chunk_size_bytes: int
    max_chunk_size_bytes: int
    inline_media_types: list[str]


class Quota(TypedDict):
    """`used_bytes` needs clearance, since it would show whether an upload's bytes were there already."""

    limit_bytes: int | None
    used_bytes: int | None


class Capabilities(TypedDict):
    """The chunk sizes are advice: HTTP takes a PATCH or a Range of any size."""

    workspace_id: str
    upload: UploadLimits
    download: DownloadLimits
    quota: Quota
    checked_media_types: list[str]


def capabilities(workspace_id: str, used_bytes: int | None) -> Capabilities:
    return {
        "workspace_id": workspace_id,
        "upload": {
            "required_for_local_paths": True,
            "recommended_chunk_size_bytes": limits.RECOMMENDED_CHUNK_BYTES,
            "max_chunk_size_bytes": limits.MAX_CHUNK_BYTES,
            "max_file_size_bytes": settings.MAX_UPLOAD_BYTES,
            "max_inline_size_bytes": settings.MAX_INLINE_BYTES,
            "max_files_per_turn": limits.MAX_FILES_PER_TURN,
            "max_open_uploads": limits.MAX_OPEN_UPLOADS,
            "expires_after_seconds": int(limits.UPLOAD_LIFETIME.total_seconds()),
            "checksum_algorithms": list(tus.ALGORITHMS),
            "max_image_edge_pixels": images.MAX_EDGE,
            "max_image_pixels": images.MAX_PIXELS,
        },
        "download": {
            "recommended_chunk_size_bytes": limits.RECOMMENDED_CHUNK_BYTES,
            "max_chunk_size_bytes": limits.MAX_CHUNK_BYTES,
            "inline_media_types": sorted(SAFE_IMAGE_TYPES),
        },
        "quota": {"limit_bytes": settings.WORKSPACE_QUOTA_BYTES or None, "used_bytes": used_bytes},
        "checked_media_types": sorted(SUPPORTED_TYPES),
    }


class Verdict(TypedDict):
    asset_id: str
    file_name: str
    reason: collect.Reason


class Orphan(TypedDict):
    """A stored file that no asset names."""

    name: str
    byte_length: int


class Collection(TypedDict):
    """The lists are bounded; `counts` has the number of assets for each reason. With `has_more`, call again."""

    dry_run: bool
    collected: list[Verdict]
    blocked: list[Verdict]
    spared: list[Verdict]
    orphans: list[Orphan]
    counts: dict[str, int]
    reclaimable_bytes: int
    has_more: bool


def collection(found: collect.Collection) -> Collection:
    return {
        "dry_run": found.dry_run,
        "collected": _verdicts(found.collected),
        "blocked": _verdicts(found.blocked),
        "spared": _verdicts(found.spared),
        "orphans": [{"name": orphan.name, "byte_length": orphan.byte_length} for orphan in found.orphans],
        "counts": found.counts,
        "reclaimable_bytes": found.reclaimable_bytes,
        "has_more": found.has_more,
    }


def _verdicts(rows: list[collect.Verdict]) -> list[Verdict]:
    return [
        {"asset_id": row.asset_id, "file_name": row.file_name, "reason": collect.Reason(row.reason)} for row in rows
    ]


class WorkspaceFiles(TypedDict):
    workspace_id: str
    health: Health
    quarantined_assets: int
    projections: dict[str, int]
    last_repair: dict[str, Any] | None


class AssetRepair(TypedDict):
    health: Health
    workspaces: list[WorkspaceFiles]


class StorageStatus(TypedDict):
    asset_repair: AssetRepair


class Status(TypedDict):
    health: Health
    storage: StorageStatus


def status(repair: dict[str, Any]) -> Status:
    health = repair["health"]
    return {"health": health, "storage": {"asset_repair": {"health": health, "workspaces": repair["workspaces"]}}}
