from base64 import b64encode

from django.conf import settings

from cortex.assets import limits
from cortex.assets.blobs import open_verified
from cortex.assets.filters import AssetFilters
from cortex.assets.models import Asset, AssetVersion, Blob
from cortex.assets.selectors import asset_rows, open_original, readable_version, ready_projection
from cortex.core.errors import invalid
from cortex.core.pagination import DEFAULT_LIMIT, NEWEST_FIRST, paginate
from cortex.discussions.models import Comment, Thread
from cortex.gateway import params, shapes, summaries
from cortex.gateway.call import Call
from cortex.gateway.limits import MAX_DOWNLOADS, MAX_READ_BYTES


def capabilities(call: Call, asked: params.ArtifactCapabilitiesParams) -> shapes.ArtifactCapabilitiesResponse:
    return shapes.ArtifactCapabilitiesResponse(
        upload=shapes.UploadCapabilities(
            required_for_local_paths=True,
            recommended_chunk_size_bytes=limits.RECOMMENDED_CHUNK_BYTES,
            max_chunk_size_bytes=limits.MAX_CHUNK_BYTES,
            max_file_size_bytes=settings.MAX_UPLOAD_BYTES,
            max_files_per_turn=limits.MAX_FILES_PER_TURN,
        ),
        download=shapes.DownloadCapabilities(
            recommended_chunk_size_bytes=limits.RECOMMENDED_CHUNK_BYTES,
            max_chunk_size_bytes=limits.MAX_CHUNK_BYTES,
            max_concurrent_downloads=MAX_DOWNLOADS,
        ),
    )


def list_(call: Call, asked: params.ArtifactListParams) -> shapes.ArtifactListResponse:
    if asked.thread_id:
        Thread.objects.referenced(call.actor, asked.thread_id, field="thread_id", workspace_id=asked.workspace_id)
    if asked.message_id:
        Comment.objects.referenced(call.actor, asked.message_id, field="message_id", workspace_id=asked.workspace_id)
    wanted = {
        "thread_id": asked.thread_id,
        "comment_id": asked.message_id,
        "turn_id": asked.turn_id,
        "kind": asked.kind,
        "status": ",".join(Asset.Status.values) if asked.include_deleted else None,
    }
    visible = summaries.summary_rows(call.actor, asked.workspace_id).visible_to(call.actor)
    rows = AssetFilters(wanted, visible, actor=call.actor).apply()
    page = paginate(rows, NEWEST_FIRST, cursor=asked.cursor or "", limit=asked.limit or DEFAULT_LIMIT, max_count=0)
    return shapes.ArtifactListResponse(items=list(map(summaries.summary, page.rows)), next_cursor=page.next_cursor)


def get(call: Call, asked: params.ArtifactGetParams) -> shapes.ArtifactGetResponse:
    asset = summaries.summary_rows(call.actor, asked.workspace_id).fetch(call.actor, asked.artifact_id)
    return shapes.ArtifactGetResponse(**dict(summaries.summary(asset, asked.version_id)))


def read(call: Call, asked: params.ArtifactReadParams) -> shapes.ArtifactReadResponse:
    asset, version = readable(call, asked)
    blob = ready_projection(version, asked.projection_kind)[1] if asked.projection_kind else version.blob
    offset = asked.offset or 0
    with open_verified(blob) if blob else open_original(version) as file:
        assert isinstance(blob, Blob)  # open_original refuses a version without one.
        require_inside(offset, blob.size)
        file.seek(offset)
        data = file.read(min(asked.max_bytes or MAX_READ_BYTES, MAX_READ_BYTES))
    return shapes.ArtifactReadResponse(
        artifact=summaries.artifact(asset, version),
        offset=offset,
        len=len(data),
        total_size_bytes=blob.size,
        sha256=blob.sha256,
        content_base64=b64encode(data).decode(),
        truncated=offset + len(data) < blob.size,
    )


def named_asset(call: Call, asked: params.AboutArtifact) -> Asset:
    asset: Asset = asset_rows().filter(workspace_id=asked.workspace_id).fetch(call.actor, asked.artifact_id)
    return asset


def readable(call: Call, asked: params.AboutVersion) -> tuple[Asset, AssetVersion]:
    asset = named_asset(call, asked)
    return asset, readable_version(call.actor, asset.id, asked.version_id)


def require_inside(offset: int, size: int) -> None:
    if offset > size:
        raise invalid("offset", f"This is past the end, at {size:,} bytes.")
