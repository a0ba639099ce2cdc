import hashlib

from cortex.assets import limits
from cortex.assets.selectors import open_original, readable_version
from cortex.assets.storage import reaching_storage
from cortex.core.errors import wrong_state
from cortex.core.ids import new_id
from cortex.gateway import frames, params, shapes, summaries
from cortex.gateway.call import Call, Download, is_milestone
from cortex.gateway.limits import MAX_DOWNLOADS
from cortex.gateway.methods.reading import readable, require_inside
from cortex.gateway.notifications import ArtifactDownloadProgressNotification


def start(call: Call, asked: params.ArtifactDownloadStartParams) -> shapes.ArtifactDownloadStartResponse:
    call.downloads.end_expired()
    if len(call.downloads) >= MAX_DOWNLOADS:
        raise wrong_state(f"This connection has {MAX_DOWNLOADS} downloads. Finish or abort one first.")
    asset, version = readable(call, asked)
    artifact = summaries.artifact(asset, version)
    id = new_id("dwn")
    download = Download(asset.workspace_id, asset.id, version.id, version.size or 0, open_original(version))
    call.downloads[id] = download
    preferred = asked.preferred_chunk_size_bytes or limits.RECOMMENDED_CHUNK_BYTES
    return shapes.ArtifactDownloadStartResponse(
        download_id=id,
        artifact=artifact,
        file_name=version.file_name,
        size_bytes=download.size,
        sha256=artifact.sha256 or "",
        recommended_chunk_size_bytes=min(preferred, limits.MAX_CHUNK_BYTES),
        max_chunk_size_bytes=limits.MAX_CHUNK_BYTES,
        expires_at_unix=download.expires_at,
    )


def chunk(call: Call, asked: params.ArtifactDownloadChunkParams) -> shapes.ArtifactDownloadChunkResponse:
    download = call.downloads.fetch(asked.workspace_id, asked.download_id)
    readable_version(call.actor, download.asset_id, download.version_id)  # The file or the right to it may have gone.
    require_inside(asked.offset, download.size)
    with reaching_storage():
        download.file.seek(asked.offset)
        data = download.file.read(asked.len)
    end = asked.offset + len(data)
    header = shapes.ArtifactDownloadChunkHeader(
        workspace_id=asked.workspace_id,
        download_id=asked.download_id,
        artifact_id=download.asset_id,
        version_id=download.version_id,
        offset=asked.offset,
        len=len(data),
        total_size_bytes=download.size,
        chunk_sha256=hashlib.sha256(data).hexdigest(),
        final_chunk=end == download.size,
    )
    call.then.append(frames.download_frame(header, data))
    if is_milestone(asked.offset, len(data), download.size):
        about = header.model_dump(include={"workspace_id", "download_id", "total_size_bytes"})
        call.then.append(ArtifactDownloadProgressNotification(**about, sent_bytes=end))
    return shapes.ArtifactDownloadChunkResponse(download_id=asked.download_id, offset=asked.offset, len=len(data))


def finish(call: Call, asked: params.ArtifactDownloadFinishParams) -> shapes.ArtifactDownloadFinishResponse:
    return shapes.ArtifactDownloadFinishResponse(download_id=_end(call, asked))


def abort(call: Call, asked: params.ArtifactDownloadAbortParams) -> shapes.ArtifactDownloadAbortResponse:
    return shapes.ArtifactDownloadAbortResponse(download_id=_end(call, asked))


def _end(call: Call, asked: params.AboutDownload) -> str:
    call.downloads.fetch(asked.workspace_id, asked.download_id)
    call.downloads.end(asked.download_id)
    return asked.download_id
