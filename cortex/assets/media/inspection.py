"""Settle a file's media type from what was declared, its name and its bytes."""

import struct
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from cortex.assets.media import audio, documents, images, mp4, syntax, text, webm
from cortex.assets.media.names import OPAQUE, category_of, kind_of, normalise, type_of_suffix
from cortex.assets.media.reading import Headers, Mismatch, TooLarge
from cortex.assets.media.signatures import sniff
from cortex.core.errors import invalid

_BY_STREAM: dict[str, Callable[[Path], object]] = {
    "text/plain": text.check_text,
    "text/csv": text.check_text,
    "text/markdown": text.check_text,
    "application/json": syntax.check_json,
    "application/xml": syntax.check_xml,
    "image/svg+xml": syntax.check_svg,
    "application/dxf": documents.check_dxf,
}
_BY_HEADERS: dict[str, Callable[[Headers], None]] = {
    "application/pdf": documents.check_pdf,
    "image/png": images.check_png,
    "image/jpeg": images.check_jpeg,
    "image/gif": images.check_gif,
    "image/webp": images.check_webp,
    "audio/wav": audio.check_wav,
    "audio/mpeg": audio.check_mpeg,
    "audio/mpga": audio.check_mpeg,
    "audio/opus": audio.check_opus,
    "audio/aac": audio.check_aac,
    "audio/flac": audio.check_flac,
    "audio/webm": webm.check_webm,
    "audio/mp4": mp4.check_mp4,
    "audio/m4a": mp4.check_mp4,
    "audio/pcm": partial(audio.check_samples, width=2),
    "audio/l16": partial(audio.check_samples, width=2),
    "audio/l24": partial(audio.check_samples, width=3),
}
SUPPORTED_TYPES = frozenset(_BY_STREAM | _BY_HEADERS)


@dataclass(frozen=True)
class Inspection:
    media_type: str
    kind: str
    category: str


def inspect(path: Path, *, declared_type: str, file_name: str) -> Inspection:
    """Refuse bytes that contradict a declared type or pass its limits. A file without a type is never refused."""
    suffix = PurePosixPath(file_name.strip()).suffix.lower()
    declared = normalise(declared_type, suffix)
    media_type = _infer(path, suffix) if declared == OPAQUE else _confirm(path, declared)
    return Inspection(media_type, kind_of(media_type), category_of(media_type, suffix))


def _confirm(path: Path, media_type: str) -> str:
    if media_type == "audio/ogg" and sniff(path) == "audio/opus":  # browsers name the container
        media_type = "audio/opus"
    try:
        _check(path, media_type)
    except Mismatch as cause:
        actual = sniff(path)
        hint = f" It looks like {actual}." if actual not in {None, media_type} else ""
        raise invalid("media_type", f"The file is not valid {media_type}: {cause}.{hint}", "mismatch") from None
    return media_type


def _infer(path: Path, suffix: str) -> str:
    try:
        for candidate in dict.fromkeys([sniff(path) or OPAQUE, type_of_suffix(suffix), "text/plain"]):
            if candidate != OPAQUE and _passes(path, candidate):
                return candidate
    except TooLarge:
        pass
    return OPAQUE


def _passes(path: Path, media_type: str) -> bool:
    try:
        _check(path, media_type)
    except Mismatch:
        return False
    return True


def _check(path: Path, media_type: str) -> None:
    if media_type in _BY_STREAM:
        _BY_STREAM[media_type](path)
    elif media_type in _BY_HEADERS:
        with Headers(path) as file:
            try:
                _BY_HEADERS[media_type](file)
            except struct.error:
                raise Mismatch("it is damaged or cut short") from None
