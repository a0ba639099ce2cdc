"""Resumable uploads, whatever the transport. Nothing of one is visible until it is finished."""

import re
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.assets import limits
from cortex.assets.actions.store import Stored, require_may_store, store_asset
from cortex.assets.description import Description
from cortex.assets.models import Asset, Upload
from cortex.assets.quota import lock_store, require_room
from cortex.assets.staging import require_size, stage
from cortex.core.errors import Code, DomainError, invalid, wrong_state


@transaction.atomic
def start_upload(
    *,
    actor: Actor,
    workspace_id: str,
    description: Description,
    size: int,
    sha256: str = "",
    context: dict[str, Any] | None = None,
) -> Upload:
    description = require_may_store(actor, workspace_id, description)
    if size < 0:
        raise invalid("size", "A size can't be negative.")
    require_size(size, settings.MAX_UPLOAD_BYTES, "size")
    if not re.fullmatch("([0-9a-fA-F]{64})?", sha256):
        raise invalid("sha256", "Give 64 hexadecimal digits.")
    lock_store(workspace_id)
    if _uploads_of(actor).filter(asset_id="").count() >= limits.MAX_OPEN_UPLOADS:
        raise wrong_state(f"You have {limits.MAX_OPEN_UPLOADS} unfinished uploads. Finish or abort one first.")
    require_room(workspace_id, size)
    return Upload.objects.create(
        workspace_id=workspace_id,
        created_by=actor.principal,
        description=asdict(description),
        context=context or {},
        size=size,
        sha256=sha256.lower(),
        expires_at=timezone.now() + limits.UPLOAD_LIFETIME,
    )


def own_upload(actor: Actor, upload_id: str, *, lock: bool = False) -> Upload:
    """Someone else's upload, or an expired one, is missing."""
    rows = _uploads_of(actor)
    upload: Upload = (rows.locked() if lock else rows).fetch(actor, upload_id)
    return upload


@transaction.atomic
def append_piece(*, actor: Actor, upload_id: str, offset: int, data: bytes) -> Upload:
    upload = own_upload(actor, upload_id, lock=True)
    actor.require_tier(upload.workspace_id, Tier.CONTRIBUTOR)
    require_offset(upload, offset)
    require_size(len(data), limits.MAX_CHUNK_BYTES, "chunk")
    if offset + len(data) > upload.size:
        raise DomainError(Code.CONTENT_TOO_LARGE, f"This upload was announced as {upload.size:,} bytes.", field="chunk")
    if upload.piece_count >= limits.MAX_PIECES:
        raise invalid("chunk", f"An upload has at most {limits.MAX_PIECES:,} pieces. Start again with larger ones.")
    if data:
        upload.pieces.create(offset=offset, data=data)
        upload.received += len(data)
        upload.piece_count += 1
        upload.expires_at = timezone.now() + limits.UPLOAD_LIFETIME
        upload.save(update_fields=["received", "piece_count", "expires_at"])
    return upload


def require_offset(upload: Upload, offset: int) -> None:
    if offset != upload.received:
        message = f"This upload continues at byte {upload.received}, not {offset}."
        raise DomainError(Code.CONFLICT_VERSION, message, field="offset")


@transaction.atomic
def finish_upload(*, actor: Actor, upload_id: str) -> Stored:
    """Asking again gives the same asset, in case the first answer was lost."""
    upload = own_upload(actor, upload_id, lock=True)
    if upload.asset_id:
        return Stored(Asset.objects.fetch(actor, upload.asset_id), is_new=False)
    if upload.received != upload.size:
        raise wrong_state(f"Only {upload.received:,} of {upload.size:,} bytes have arrived.")
    with stage(_pieces(upload), max_bytes=upload.size) as content:
        content.require_digest(upload.sha256)
        # Its reservation ends first, or the file would count twice against the quota.
        Upload.objects.filter(id=upload.id).update(expires_at=upload.created_at)
        description = Description(**upload.description)
        stored = store_asset(actor=actor, workspace_id=upload.workspace_id, description=description, content=content)
    upload.pieces.all().delete()
    upload.asset_id, upload.description = stored.asset.id, {}
    upload.save(update_fields=["asset_id", "description", "expires_at"])
    return stored


@transaction.atomic
def abort_upload(*, actor: Actor, upload_id: str) -> None:
    own_upload(actor, upload_id, lock=True).delete()


def forget_expired_uploads() -> int:
    return Upload.objects.filter(expires_at__lte=timezone.now()).delete()[1].get(Upload._meta.label, 0)


def _uploads_of(actor: Actor) -> Any:
    return Upload.objects.filter(created_by_id=actor.id, expires_at__gt=timezone.now())


def _pieces(upload: Upload) -> Iterator[bytes]:
    # A few at a time, since the driver holds a whole result in memory.
    for start in range(0, upload.size, limits.MAX_CHUNK_BYTES):
        pieces = upload.pieces.filter(offset__gte=start, offset__lt=start + limits.MAX_CHUNK_BYTES).order_by("offset")
        yield from map(bytes, pieces.values_list("data", flat=True))
