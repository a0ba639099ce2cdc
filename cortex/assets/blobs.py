"""Keeping, reading and discarding bytes.

A file is written before its row commits and deleted before its row goes, each under the digest's lock. So a crash
can leave a file without a row, or a released row without a file, but never a blob in use without its bytes.
"""

import hashlib
from collections.abc import Iterable
from contextlib import AbstractContextManager, ExitStack
from typing import IO, cast

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.assets import storage
from cortex.assets.models import Asset, Blob, Projection
from cortex.assets.projections import mark_stale
from cortex.assets.staging import Staged, blocks_of
from cortex.core.errors import Code, DomainError
from cortex.core.locks import hold_lock, holding_lock, try_shared_lock


def lock_digest(workspace_id: str, sha256: str) -> None:
    hold_lock("blob", workspace_id, sha256)


def deletions_paused() -> AbstractContextManager[None]:
    """For a backup. Nobody waits: what is released meanwhile keeps its file until a later sweep."""
    return holding_lock("deleting files")


def may_delete_files() -> bool:
    """If so, no pause begins before this transaction ends."""
    return try_shared_lock("deleting files")


def keep(workspace_id: str, staged: Staged) -> Blob:
    """Call this in the transaction that starts to use the blob. Sending the bytes again mends a damaged one."""
    lock_digest(workspace_id, staged.sha256)
    blob, is_new = Blob.objects.get_or_create(
        workspace_id=workspace_id, sha256=staged.sha256, defaults={"size": staged.size}
    )
    if is_new and not Blob.objects.filter(workspace_id=workspace_id).exclude(id=blob.id).exists():
        storage.mark(workspace_id)
    if is_new or not is_intact(blob):
        with storage.reaching_storage(), staged.path.open("rb") as file:
            default_storage.save(blob.name, File(file))
    if not is_new:
        _note_finding(blob, is_intact=True)
    return blob


def open_verified(blob: Blob) -> IO[bytes]:
    """The blob's file, at its start, once its length and digest have been checked. The caller closes it."""
    if file := open_if_intact(blob):
        if blob.damaged_at:
            _note_finding(blob, is_intact=True)
        return file
    # Look again under the lock, since an upload may be mending it.
    if verify(blob) and (file := open_if_intact(blob)):
        return file
    message = "The stored bytes are missing or have changed. Upload the same file again, or restore a backup."
    raise DomainError(Code.ASSET_INTEGRITY_MISMATCH, message)


@transaction.atomic
def verify(blob: Blob) -> bool:
    """Check the file now, and quarantine or release whatever uses it."""
    lock_digest(blob.workspace_id, blob.sha256)
    if not (is_whole := is_intact(blob)):
        storage.require_marked(blob.workspace_id)
    _note_finding(blob, is_intact=is_whole)
    return is_whole


def release(blob_ids: Iterable[str]) -> None:
    """Say that these lost a user. Their files go after commit, or with the next sweep if we die first."""
    ids = sorted(set(blob_ids))
    Blob.objects.filter(id__in=ids).update(released_at=timezone.now())
    transaction.on_commit(lambda: discard_released(ids), robust=True)


def discard_released(ids: Iterable[str] | None = None, *, limit: int | None = None) -> int:
    """Delete the released blobs that nothing uses, and return how many there were."""
    released = Blob.objects.filter(released_at__isnull=False)
    return sum(_discard(blob) for blob in (released if ids is None else released.filter(id__in=ids))[:limit])


@transaction.atomic
def _discard(blob: Blob) -> bool:
    if not may_delete_files():
        return False
    lock_digest(blob.workspace_id, blob.sha256)
    row = Blob.objects.filter(id=blob.id)
    # Waits for a deletion that is still removing another of its users, whose release we would otherwise undo.
    if not row.select_for_update(no_key=True).first():
        return False
    if blob.versions.exists() or blob.projections.exists():
        row.update(released_at=None)
        return False
    with storage.reaching_storage():
        default_storage.delete(blob.name)
    row.delete()
    return True


def is_intact(blob: Blob) -> bool:
    if file := open_if_intact(blob):
        file.close()
    return file is not None


def open_if_intact(blob: Blob) -> IO[bytes] | None:
    with storage.reaching_storage(), ExitStack() as unless_intact:
        try:
            file = unless_intact.enter_context(cast(IO[bytes], default_storage.open(blob.name).file))
        except FileNotFoundError:
            return None
        digest = hashlib.sha256()
        for block in blocks_of(file):
            digest.update(block)
        if (file.tell(), digest.hexdigest()) != (blob.size, blob.sha256):
            return None
        file.seek(0)
        unless_intact.pop_all()
        return file


@transaction.atomic(savepoint=False)
def _note_finding(blob: Blob, *, is_intact: bool) -> None:
    blob.verified_at = timezone.now()
    blob.damaged_at = None if is_intact else blob.damaged_at or blob.verified_at
    row = Blob.objects.filter(id=blob.id)
    row.update(verified_at=blob.verified_at)
    if not row.filter(damaged_at__isnull=not is_intact).update(damaged_at=blob.damaged_at):
        return  # Nothing new, so no second event.
    system = Actor.system()
    for asset in Asset.objects.filter(versions__blob=blob).distinct():
        system.record("asset.recovered" if is_intact else "asset.quarantined", asset)
    if not is_intact:
        mark_stale(Projection.objects.filter(blob=blob))
