"""Sending a file: a small one as a form, a large one in pieces by tus 1.0."""

import base64
import hashlib
import json
from contextlib import suppress
from typing import IO, Any

import httpx

from cortex.client.connection import Connection, envelope
from cortex.client.errors import CortexError, DigestMismatch, Unreachable, refusal, unexpected
from cortex.client.lookup import checked_id
from cortex.client.retries import may_pass
from cortex.client.shapes import Asset

PIECE_BYTES = 2 * 1024 * 1024
_TUS = {"Tus-Resumable": "1.0.0"}
_WRONG_OFFSET, _WRONG_CHECKSUM = 409, 460


def upload(api: Connection, file: IO[bytes], fields: dict[str, Any], piece_bytes: int) -> Asset:
    digest = hashlib.sha256()
    while block := file.read(PIECE_BYTES):
        digest.update(block)
    size = file.tell()
    file.seek(0)
    # With the digest, the server refuses a file that changed on the way, or on disk while it was being sent.
    fields = {**fields, "sha256": digest.hexdigest()}
    texts = {name: value if isinstance(value, str) else json.dumps(value) for name, value in fields.items()}
    if size <= piece_bytes:
        form = {"file": ("file", file.read(size), "application/octet-stream")}
        stored = envelope(api.send("POST", "/assets", data=texts, files=form))["data"]
    else:
        stored = api.request("GET", f"/assets/{_in_pieces(api, file, size, texts, piece_bytes)}")
    asset: Asset = stored
    if asset["sha256"] != fields["sha256"]:
        raise DigestMismatch(f"{asset['id']} has the SHA-256 {asset['sha256']}, but {fields['sha256']} was sent.")
    return asset


def _in_pieces(api: Connection, file: IO[bytes], size: int, fields: dict[str, str], piece_bytes: int) -> str:
    metadata = ",".join(f"{name} {_base64(value.encode())}" for name, value in fields.items())
    headers = {**_TUS, "Upload-Length": str(size), "Upload-Metadata": metadata}
    path = f"/assets/uploads/{envelope(api.send('POST', '/assets/uploads', headers=headers))['data']['id']}"
    try:
        return _finish(api, path, file, size, piece_bytes)
    except BaseException as error:
        if not isinstance(error, Unreachable):  # Until it expires, an unfinished upload counts against the quota.
            with suppress(CortexError):
                api.attempt("DELETE", path, headers=_TUS)
        raise


def _finish(api: Connection, path: str, file: IO[bytes], size: int, piece_bytes: int) -> str:
    offset, patience = 0, api.patience()
    while True:
        file.seek(offset)
        piece = file.read(min(piece_bytes, size - offset))
        if not piece and offset < size:
            raise DigestMismatch("The file became shorter while it was being sent.")
        try:
            response = _patch(api, path, offset, piece)
        except Unreachable:
            if not patience.waited():
                raise
            response = api.send("HEAD", path, headers=_TUS)  # The piece may have arrived, and only the answer not.
        if not response.is_success:
            can_mend = may_pass(response) or response.status_code in (_WRONG_OFFSET, _WRONG_CHECKSUM)
            if not (can_mend and patience.waited(response)):
                raise refusal(response)
            response = api.send("HEAD", path, headers=_TUS)
        if asset_id := response.headers.get("Cortex-Asset-Id"):
            return checked_id("asset", asset_id)
        reached = response.headers.get("Upload-Offset", "")
        if not reached.isdecimal() or (int(reached) <= offset and response.request.method == "PATCH"):
            raise unexpected(response)
        if int(reached) > offset:
            patience.renew()
        offset = int(reached)


def _patch(api: Connection, path: str, offset: int, piece: bytes) -> httpx.Response:
    headers = {
        **_TUS,
        "Content-Type": "application/offset+octet-stream",
        "Upload-Offset": str(offset),
        "Upload-Checksum": f"sha256 {_base64(hashlib.sha256(piece).digest())}",
    }
    return api.attempt("PATCH", path, headers=headers, content=piece)


def _base64(raw: bytes) -> str:
    return base64.b64encode(raw).decode()
