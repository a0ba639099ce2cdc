"""Check that a WebM container holds sound."""

import struct
from collections.abc import Iterator
from enum import IntEnum

from cortex.assets.media.audio import check_limits
from cortex.assets.media.reading import Headers, require


class _Id(IntEnum):
    EBML = 0x1A45DFA3
    DOC_TYPE = 0x4282
    SEGMENT = 0x18538067
    INFO = 0x1549A966
    TICK = 0x2AD7B1
    DURATION = 0x4489
    TRACKS = 0x1654AE6B
    TRACK = 0xAE
    CODEC = 0x86
    AUDIO = 0xE1
    RATE = 0xB5
    CHANNELS = 0x9F
    CLUSTER = 0x1F43B675
    TIMESTAMP = 0xE7
    BLOCK_GROUP = 0xA0
    BLOCK = 0xA1
    SIMPLE_BLOCK = 0xA3


_PARENTS = {_Id.EBML, _Id.SEGMENT, _Id.INFO, _Id.TRACKS, _Id.TRACK, _Id.AUDIO, _Id.CLUSTER, _Id.BLOCK_GROUP}


def check_webm(file: Headers) -> None:
    require(int.from_bytes(file.read(4)) == _Id.EBML, "it doesn't start with a WebM header")
    seen: dict[int, bytes] = {}
    has_track = False
    tick = 1e-3
    for element, value in _elements(file):
        seen[element] = value
        match element:
            case _Id.CODEC:
                has_track |= value.rstrip(b"\0") in {b"A_OPUS", b"A_VORBIS"}
            case _Id.RATE:
                check_limits(rate=_float(value))
            case _Id.CHANNELS:
                check_limits(channels=int.from_bytes(value))
            case _Id.TICK:
                tick = int.from_bytes(value) / 1e9
            case _Id.TIMESTAMP:  # a browser's recorder declares no duration
                check_limits(seconds=int.from_bytes(value) * tick)
    require(seen.get(_Id.DOC_TYPE, b"").rstrip(b"\0") == b"webm", "its DocType is not webm")
    require(_Id.SEGMENT in seen and has_track, "it has no Opus or Vorbis track")
    require(len(seen.get(_Id.SIMPLE_BLOCK) or seen.get(_Id.BLOCK, b"")) > 4, "it holds no sound")
    check_limits(seconds=_float(seen.get(_Id.DURATION, b"")) * tick)


def _elements(file: Headers) -> Iterator[tuple[int, bytes]]:
    """Each element and the start of its value. Parents are entered, not measured: a recorder leaves them open."""
    offset = 0
    while len(head := file.at(offset, 20)) > 1 and head[0] >= 0x10:
        id_width = 9 - head[0].bit_length()
        size_width = 9 - int.from_bytes(head[id_width : id_width + 1]).bit_length()
        start = id_width + size_width
        element = int.from_bytes(head[:id_width])
        size = 0 if element in _PARENTS else int.from_bytes(head[id_width:start]) & (1 << 7 * size_width) - 1
        yield element, head[start : start + size]
        offset += start + size


def _float(value: bytes) -> float:
    return float(struct.unpack(">f" if len(value) == 4 else ">d", value)[0]) if value else 0.0
