"""Binary frames: four magic bytes, a big-endian u32, a JSON header of that length, and the chunk."""

import hashlib
import struct

from cortex.core.errors import invalid
from cortex.gateway.limits import MAX_HEADER_BYTES
from cortex.gateway.params import ArtifactUploadChunkHeader
from cortex.gateway.shapes import ArtifactDownloadChunkHeader

_START = struct.Struct(">4sI")


def split_upload(frame: bytes) -> tuple[ArtifactUploadChunkHeader, bytes]:
    if len(frame) < _START.size or not frame.startswith(b"ARTU"):
        raise invalid("frame", "A binary frame starts with ARTU and four bytes for its header's length.")
    _, length = _START.unpack_from(frame)
    if length > MAX_HEADER_BYTES:
        raise invalid("frame", f"A header has at most {MAX_HEADER_BYTES:,} bytes, not {length:,}. Is it big-endian?")
    end = _START.size + length
    if end > len(frame):
        raise invalid("frame", f"The frame ends inside its header of {length:,} bytes.")
    return ArtifactUploadChunkHeader.parse(frame[_START.size : end], name="header"), frame[end:]


def require_whole(header: ArtifactUploadChunkHeader, chunk: bytes) -> None:
    if header.len != len(chunk):
        raise invalid("len", f"The header says {header.len:,} bytes, and {len(chunk):,} follow it.")
    if header.chunk_sha256 and header.chunk_sha256.lower() != (digest := hashlib.sha256(chunk).hexdigest()):
        raise invalid("chunk_sha256", f"The bytes that arrived have the digest {digest}.", "checksum_mismatch")


def download_frame(header: ArtifactDownloadChunkHeader, chunk: bytes) -> bytes:
    text = header.model_dump_json().encode()
    return _START.pack(b"ARTD", len(text)) + text + chunk
