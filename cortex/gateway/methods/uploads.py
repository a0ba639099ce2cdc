"""An upload is rows in the database, so any connection of its sender can continue it."""

from dataclasses import asdict

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from artifacts.actions.attach import attach
from cortex.assets import limits
from cortex.assets.actions import uploads
from cortex.assets.actions.store import require_may_store
from cortex.assets.actions.stream import Unacceptable, append_whole
from cortex.assets.description import Description
from cortex.assets.models import Binding, Upload
from cortex.assets.scopes import ANY_WRITE, require_target_scopes
from cortex.core.errors import not_found
from cortex.discussions.models import Thread
from cortex.gateway import frames, notifications, params, shapes, summaries
from cortex.gateway.call import Call, is_milestone

_KEPT = {"thread_id", "planned_turn_id", "client_attachment_id"}


def start(call: Call, asked: params.ArtifactUploadStartParams) -> shapes.ArtifactUploadStartResponse:
    context = asked.model_dump(include=_KEPT, exclude_none=True)
    require_target_scopes(call.actor, context)
    if asked.thread_id:
        Thread.objects.referenced(call.actor, asked.thread_id, field="thread_id", workspace_id=asked.workspace_id)
    metadata = asked.model_dump(include={"source_kind"}, exclude_none=True)
    description = Description(asked.file_name, asked.mime_type or "", metadata=metadata, sensitivity=asked.sensitivity)
    upload = _begun_before(call, asked, description, context) or uploads.start_upload(
        actor=call.actor,
        workspace_id=asked.workspace_id,
        description=description,
        size=asked.size_bytes,
        sha256=asked.sha256 or "",
        context=context,
    )
    return shapes.ArtifactUploadStartResponse(
        upload_id=upload.id,
        recommended_chunk_size_bytes=limits.RECOMMENDED_CHUNK_BYTES,
        max_chunk_size_bytes=limits.MAX_CHUNK_BYTES,
        max_size_bytes=settings.MAX_UPLOAD_BYTES,
        expires_at_unix=int(upload.expires_at.timestamp()),
        next_offset=upload.received,
    )


def take_chunk(call: Call, frame: bytes) -> None:
    call.actor.require_scope(*ANY_WRITE)
    header, data = frames.split_upload(frame)
    call.hints["upload_id"] = header.upload_id
    call.hints["next_offset"] = _named_upload(call, header).received
    frames.require_whole(header, data)
    upload = uploads.append_piece(actor=call.actor, upload_id=header.upload_id, offset=header.offset, data=data)
    about = header.model_dump(include={"workspace_id", "upload_id"})
    about["received_bytes"] = upload.received
    ack = notifications.ArtifactUploadChunkAckNotification
    call.then.append(ack(**about, offset=header.offset, len=len(data), next_offset=upload.received))
    if is_milestone(header.offset, len(data), upload.size):
        call.then.append(notifications.ArtifactUploadProgressNotification(**about, total_size_bytes=upload.size))


def finish(call: Call, asked: params.ArtifactUploadFinishParams) -> shapes.ArtifactUploadFinishResponse:
    try:
        return _finish(call, asked)
    except Unacceptable:
        uploads.abort_upload(actor=call.actor, upload_id=asked.upload_id)  # The rollback undid the store's own abort.
        raise


def abort(call: Call, asked: params.ArtifactUploadAbortParams) -> shapes.ArtifactUploadAbortResponse:
    uploads.abort_upload(actor=call.actor, upload_id=_named_upload(call, asked).id)
    return shapes.ArtifactUploadAbortResponse(upload_id=asked.upload_id)


@transaction.atomic
def _finish(call: Call, asked: params.ArtifactUploadFinishParams) -> shapes.ArtifactUploadFinishResponse:
    """The file and its binding commit together, so one that is meant for a sensitive thread is never open."""
    upload = _named_upload(call, asked, lock=True)
    if upload.received < upload.size:
        call.hints |= {"upload_id": upload.id, "next_offset": upload.received}
    elif not upload.asset_id:
        require_target_scopes(call.actor, upload.context)
        asset_id = append_whole(actor=call.actor, upload_id=upload.id, offset=upload.size, blocks=[]).asset_id
        thread_id, turn_id = upload.context.get("thread_id"), upload.context.get("planned_turn_id", "")
        if thread_id or turn_id:
            kind = Binding.Kind.DRAFT_UPLOAD
            attach(actor=call.actor, asset_id=asset_id, thread_id=thread_id, turn_id=turn_id, kind=kind)
    asset = uploads.finish_upload(actor=call.actor, upload_id=upload.id).asset  # Refuses an incomplete one.
    artifact = summaries.artifact(asset, asset.current_version)
    return shapes.ArtifactUploadFinishResponse(upload_id=upload.id, artifact=artifact)


def _named_upload(call: Call, asked: params.AboutUpload, *, lock: bool = False) -> Upload:
    upload = uploads.own_upload(call.actor, asked.upload_id, lock=lock)
    if upload.workspace_id != asked.workspace_id:
        raise not_found("upload")
    return upload


def _begun_before(
    call: Call, asked: params.ArtifactUploadStartParams, description: Description, context: dict[str, str]
) -> Upload | None:
    """The same request again, from a client that has lost its place. Only a digest shows that it is the same file."""
    if not (asked.client_attachment_id and asked.sha256):
        return None
    cleaned = require_may_store(call.actor, asked.workspace_id, description)
    own = Upload.objects.visible_to(call.actor).filter(created_by_id=call.actor.id, workspace_id=asked.workspace_id)
    same = own.filter(context=context, description=asdict(cleaned), size=asked.size_bytes, sha256=asked.sha256.lower())
    upload: Upload | None = same.filter(asset_id="", expires_at__gt=timezone.now()).order_by("-received").first()
    return upload
