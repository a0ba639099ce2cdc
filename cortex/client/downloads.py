"""Fetching a file's exact bytes."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO
from uuid import uuid4

import httpx

from cortex.client.connection import Connection
from cortex.client.errors import DigestMismatch
from cortex.client.lookup import checked_id


def download(api: Connection, asset_id: str, version_id: str | None, file: IO[bytes]) -> None:
    """Write to `file`, which holds nothing to trust if this raises. A broken transfer goes on where it stopped."""
    path = f"/assets/{checked_id('asset', asset_id)}"
    version_id = version_id or api.request("GET", path)["version_id"]  # Pinned, so that all parts are of one version.
    digest, size, patience = hashlib.sha256(), 0, api.patience()
    while True:
        start = size
        headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={start}-"} if start else {})
        response = api.send("GET", f"{path}/raw", params={"version_id": version_id}, headers=headers, stream=True)
        expected = response.headers.get("ETag", "").removeprefix("W/").strip('"')
        if start and response.status_code != httpx.codes.PARTIAL_CONTENT:  # A proxy dropped the range.
            digest, size = hashlib.sha256(), 0
            file.seek(0)
            file.truncate()
        try:
            with closing(response):
                for block in response.iter_bytes():
                    digest.update(block)
                    size += file.write(block)
            break
        except httpx.RequestError as error:
            if digest.hexdigest() == expected:  # Only the end of the answer was lost.
                break
            if size > start and response.status_code == httpx.codes.PARTIAL_CONTENT:
                patience.renew()
            if not patience.waited():
                raise api.unreachable(error) from error
    if digest.hexdigest() != expected:
        raise DigestMismatch(f"{asset_id} arrived with the SHA-256 {digest.hexdigest()}, not {expected or 'none'}.")


@contextmanager
def replacing(target: Path) -> Iterator[IO[bytes]]:
    """A file that takes the target's place only once it is whole."""
    if target.is_dir():
        raise IsADirectoryError(f"{target} is a folder. Name the file to write.")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {target.parent} to write {target.name} in.")
    draft = target.with_name(f".cortex-{uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
