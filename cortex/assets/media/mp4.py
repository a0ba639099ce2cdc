"""Check that an MP4 container holds sound."""

import struct
from collections.abc import Iterator

from cortex.assets.media.audio import check_limits
from cortex.assets.media.reading import Headers, Mismatch, TooLarge, require

_Span = tuple[int, int]


def check_mp4(file: Headers) -> None:
    require(file.at(4, 4) == b"ftyp", "it doesn't start with an MP4 header")
    require(any(end > start for start, end in _boxes(file, [b"mdat"], 0, file.size)), "it holds no sound")
    tracks = [track for track in _boxes(file, [b"moov", b"trak"], 0, file.size) if _is_sound(file, track)]
    require(tracks, "it has no audio track")
    _measure(file)
    for extends in _boxes(file, [b"moov", b"mvex"], 0, file.size):
        for track in tracks:
            check_limits(seconds=_fragmented_seconds(file, track, extends))


def _measure(file: Headers) -> None:
    from tinytag import TinyTag, TinyTagException

    try:
        tag = TinyTag.get("recording.m4a", file, tags=False)
    except TinyTagException as error:
        if isinstance(error.__cause__, TooLarge):
            raise error.__cause__ from None
        raise Mismatch("its headers are damaged") from None
    check_limits(rate=tag.samplerate, channels=tag.channels, seconds=tag.duration)


def _is_sound(file: Headers, track: _Span) -> bool:
    return any(file.at(start + 8, 4) == b"soun" for start, _ in _boxes(file, [b"mdia", b"hdlr"], *track))


def _fragmented_seconds(file: Headers, track: _Span, extends: _Span) -> float:
    """A recorder declares no duration, and appends fragments that each state their own."""
    header, media = _content(file, [b"tkhd"], track), _content(file, [b"mdia", b"mdhd"], track)
    # Version 1 of these boxes has 64-bit times.
    (track_id,) = struct.unpack_from(">I", header, 20 if header[:1] == b"\1" else 12)
    rate, ticks = struct.unpack_from(">20xIQ" if media[:1] == b"\1" else ">12xII", media)
    require(rate, "its time scale is zero")
    if ticks in {2**32 - 1, 2**64 - 1}:  # unknown
        ticks = 0
    defaults = dict(struct.unpack(">4xI4xI", file.at(start, 16)) for start, _ in _boxes(file, [b"trex"], *extends))
    for fragment in _boxes(file, [b"moof", b"traf"], 0, file.size):
        header = _content(file, [b"tfhd"], fragment)
        flags, owner = struct.unpack_from(">II", header)
        if owner == track_id:
            at = 8 + 8 * bool(flags & 1) + 4 * bool(flags & 2)
            default = int.from_bytes(header[at : at + 4]) if flags & 8 else defaults.get(track_id, 0)
            runs = _boxes(file, [b"trun"], *fragment)
            ticks += sum(_run_ticks(file.at(start, end - start), default) for start, end in runs)
    return float(ticks / rate)


def _run_ticks(run: bytes, default: int) -> int:
    """Its flags say which 32-bit fields precede the samples, and which each sample has. A duration comes first."""
    flags, count = struct.unpack_from(">II", run)
    if not flags & 0x100:
        return int(count * default)
    samples, width = run[8 + 4 * (flags & 0x5).bit_count() :], 4 * (flags & 0xF00).bit_count()
    return sum(ticks for (ticks,) in struct.iter_unpack(f">I{width - 4}x", samples[: count * width]))


def _content(file: Headers, path: list[bytes], parent: _Span) -> bytes:
    return next((file.at(start, end - start) for start, end in _boxes(file, path, *parent)), b"")


def _boxes(file: Headers, path: list[bytes], offset: int, stop: int) -> Iterator[_Span]:
    """Where the content of each box at this path starts and ends."""
    while offset + 8 <= stop:
        size, name = struct.unpack(">I4s", file.at(offset, 8))
        start = offset + 8
        if size == 1:
            size, start = int.from_bytes(file.read(8)), start + 8
        offset = offset + size if size else stop
        require(start <= offset <= stop, "it is damaged or cut short")
        if name == path[0]:
            yield from _boxes(file, path[1:], start, offset) if path[1:] else [(start, offset)]
