"""Check recordings by their headers. Tag libraries forgive too much to vouch for a file."""

import struct
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from cortex.assets.media.reading import Headers, Mismatch, TooLarge, require
from cortex.assets.media.signatures import after_id3

MIN_SAMPLE_RATE = 8_000
MAX_SAMPLE_RATE = 192_000
MAX_CHANNELS = 8
MAX_SECONDS = 30 * 60

_STREAMING_LENGTHS = {0, 0x7FFFF000, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF}  # written before the length is known
_WAV_PCM, _WAV_FLOAT, _WAV_EXTENSIBLE = 1, 3, 0xFFFE
_AAC_RATES = (96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350)
_MPEG_1_KILOBITS = {
    3: tuple(range(32, 449, 32)),
    2: (32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384),
    1: (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
}
_MPEG_2_KILOBITS = {
    3: (32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256),
    **dict.fromkeys((2, 1), (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)),
}
_LONGEST_OGG_PAGE = 65_307


def check_limits(*, rate: float | None = None, channels: int | None = None, seconds: float | None = None) -> None:
    require(rate != 0 and channels != 0, "its sample rate or channel count is zero")
    if rate is not None and not MIN_SAMPLE_RATE <= rate <= MAX_SAMPLE_RATE:
        raise TooLarge(f"The sample rate is {rate:,.0f} Hz. It must be {MIN_SAMPLE_RATE:,} to {MAX_SAMPLE_RATE:,} Hz.")
    if channels is not None and channels > MAX_CHANNELS:
        raise TooLarge(f"The recording has {channels} channels. The limit is {MAX_CHANNELS}.")
    if seconds is not None and seconds > MAX_SECONDS:
        raise TooLarge(f"The recording is longer than {MAX_SECONDS // 60} minutes.")


def check_wav(file: Headers) -> None:
    head = file.read(12)
    require(head[:4] == b"RIFF" and head[8:] == b"WAVE", "it doesn't start with a RIFF/WAVE header")
    offset, layout = 12, b""
    while True:
        name, length = struct.unpack("<4sI", file.at(offset, 8))
        offset += 8
        if name == b"data":
            break
        if name == b"fmt ":
            layout = file.read(min(length, 40))
        offset += length + length % 2
    require(layout, "it has no format chunk")
    encoding, channels, rate, byte_rate, block, bits = struct.unpack_from("<HHIIHH", layout)
    if encoding == _WAV_EXTENSIBLE:
        (encoding,) = struct.unpack_from("<H", layout, 24)
    require(encoding in {_WAV_PCM, _WAV_FLOAT}, "its samples are neither PCM nor floating point")
    check_limits(rate=rate, channels=channels)
    require(bits and block == channels * -(-bits // 8) and byte_rate == rate * block, "its format contradicts itself")
    if length in _STREAMING_LENGTHS:
        length = file.size - offset
    else:
        total = int.from_bytes(head[4:8], "little")
        exact = total in _STREAMING_LENGTHS or total + 8 == file.size
        require(exact and offset + length <= file.size, "its length is not the one in its header")
    require(length and length % block == 0, "its sound is empty or ends within a sample")
    check_limits(seconds=length / byte_rate)


def check_mpeg(file: Headers) -> None:
    """Counts the frames: an estimate from the first ones is far too long for a recording that starts quietly."""
    offset = after_id3(file)
    padded = file.at(offset, 4096)
    offset += len(padded) - len(padded.lstrip(b"\0"))
    if not (frame := _mpeg_frame(file.at(offset, 3))):
        raise Mismatch("it doesn't start with an MPEG audio frame")
    require(file.size - offset >= frame.length, "its first frame is cut short")
    samples = 0
    while frame:  # Every rate and channel count that MPEG has is in range.
        samples += frame.samples
        check_limits(seconds=samples / frame.rate)
        offset += frame.length
        frame = _mpeg_frame(file.at(offset, 3))


class _Frame(NamedTuple):
    length: int
    samples: int
    rate: int


@lru_cache
def _mpeg_frame(head: bytes) -> _Frame | None:
    """In the header's own codes, MPEG-1 is version 3 and Layer I is layer 3."""
    header = int.from_bytes(head)
    version, layer, bitrate, rate = header >> 11 & 3, header >> 9 & 3, header >> 4 & 15, header >> 2 & 3
    if header >> 13 != 0x7FF or version == 1 or layer == 0 or bitrate in {0, 15} or rate == 3:
        return None
    hertz = (44100, 48000, 32000)[rate] // {3: 1, 2: 2, 0: 4}[version]
    kilobits = (_MPEG_1_KILOBITS if version == 3 else _MPEG_2_KILOBITS)[layer][bitrate - 1]
    samples = {3: 384, 2: 1152, 1: 1152 if version == 3 else 576}[layer]
    slot, padding = 4 if layer == 3 else 1, header >> 1 & 1
    return _Frame((samples * kilobits * 125 // hertz // slot + padding) * slot, samples, hertz)


def check_flac(file: Headers) -> None:
    head = file.at(after_id3(file), 42)
    require(head[:4] == b"fLaC", "it doesn't start with a FLAC header")
    require(len(head) == 42 and head[4:8] in {b"\0\0\0\x22", b"\x80\0\0\x22"}, "it has no STREAMINFO block")
    bits = int.from_bytes(head[18:26])
    rate, channels, samples = bits >> 44, (bits >> 41 & 7) + 1, bits & (1 << 36) - 1
    check_limits(rate=rate, channels=channels, seconds=samples / (rate or 1))


def check_opus(file: Headers) -> None:
    head = file.read(47)
    require(head[:4] == b"OggS" and head[28:36] == b"OpusHead", "it doesn't start with an Ogg page holding OpusHead")
    channels, skipped = struct.unpack_from("<BH", head, 37)
    tail = file.at(max(0, file.size - _LONGEST_OGG_PAGE), _LONGEST_OGG_PAGE)
    last_page = tail[tail.rfind(b"OggS\0") :]
    samples = int.from_bytes(last_page[6:14], "little", signed=True) if last_page[14:18] == head[14:18] else 0
    check_limits(channels=channels, seconds=(samples - skipped) / 48_000)


def check_aac(file: Headers) -> None:
    offset, seconds = after_id3(file), 0.0
    if file.at(offset, 4) == b"ADIF":
        require(file.size - offset > 16, "it is cut short")
        return
    for frames in count():
        header = int.from_bytes(file.at(offset, 7))
        rate, length = header >> 34 & 15, header >> 13 & 0x1FFF
        if header >> 40 & 0xFFF6 != 0xFFF0 or rate >= len(_AAC_RATES) or not 7 < length <= file.size - offset:
            require(frames, "it doesn't start with a whole ADTS frame or an ADIF header")
            return  # the end, or a tag after the last frame
        # Three bits name a layout of at most eight channels, so only the rate and the time can be out of range.
        seconds += 1024 * ((header & 3) + 1) / _AAC_RATES[rate]
        check_limits(rate=_AAC_RATES[rate], seconds=seconds)
        offset += length


def check_samples(file: Headers, *, width: int) -> None:
    require(file.size and file.size % width == 0, f"it must hold a whole number of {width}-byte samples, at least one")
