"""Continuing a resumable upload from a stream of any length, and finishing it with its last byte."""

from collections.abc import Iterable, Iterator

from django.db import transaction

from cortex.accounts.actor import Actor
from cortex.assets.actions.uploads import abort_upload, append_piece, finish_upload, own_upload
from cortex.assets.limits import MAX_CHUNK_BYTES
from cortex.assets.models import Upload
from cortex.core.errors import Code, DomainError


class Unacceptable(DomainError):
    """The finished file was refused for what it is, so sending more of it would never help."""


def append_stream(*, actor: Actor, upload_id: str, offset: int, blocks: Iterable[bytes]) -> Upload:
    """Each piece commits by itself, so what arrived stays if the stream breaks off with a refusal."""
    try:
        return _append_all(actor, upload_id, offset, blocks)
    except Unacceptable:
        abort_upload(actor=actor, upload_id=upload_id)
        raise


def append_whole(*, actor: Actor, upload_id: str, offset: int, blocks: Iterable[bytes]) -> Upload:
    """All or nothing, for blocks that are at hand already."""
    try:
        with transaction.atomic():
            return _append_all(actor, upload_id, offset, blocks)
    except Unacceptable:
        abort_upload(actor=actor, upload_id=upload_id)
        raise


def _append_all(actor: Actor, upload_id: str, offset: int, blocks: Iterable[bytes]) -> Upload:
    for piece in _pieces(blocks):
        # A client takes a full offset for success, so the last piece and the asset commit together.
        with transaction.atomic():
            upload = append_piece(actor=actor, upload_id=upload_id, offset=offset, data=piece)
            if upload.received == upload.size:
                _finish(actor, upload_id)
        offset += len(piece)
    return own_upload(actor, upload_id)


def _finish(actor: Actor, upload_id: str) -> None:
    try:
        finish_upload(actor=actor, upload_id=upload_id)
    except DomainError as error:
        is_quota = any(detail.field == "quota" for detail in error.details)
        if error.code in (Code.VALIDATION_ERROR, Code.CONTENT_TOO_LARGE) and not is_quota:
            raise Unacceptable(error.code, error.message, details=error.details) from None
        raise


def _pieces(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Holds a full piece back until more follows, so that a stream that runs on too long can't finish an upload."""
    waiting = bytearray()
    try:
        for block in blocks:
            waiting += block
            while len(waiting) > MAX_CHUNK_BYTES:
                yield bytes(waiting[:MAX_CHUNK_BYTES])
                del waiting[:MAX_CHUNK_BYTES]
    except DomainError as error:
        if waiting and error.code != Code.CONTENT_TOO_LARGE:
            yield bytes(waiting)
        raise
    yield bytes(waiting)
