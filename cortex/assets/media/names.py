"""Media types by name: aliases, file suffixes, and the kind and category that follow from them."""

import mimetypes
import re
from functools import cache

from cortex.core.errors import invalid

OPAQUE = "application/octet-stream"
SAFE_IMAGE_TYPES = frozenset({"image/png", "image/jpeg", "image/gif", "image/webp"})


def _by_word(table: dict[str, str]) -> dict[str, str]:
    return {word: value for value, words in table.items() for word in words.split()}


_ALIASES = _by_word(
    {
        OPAQUE: "binary/octet-stream application/binary application/unknown application/x-download "
        "application/force-download application/x-www-form-urlencoded */*",
        "text/csv": "application/csv application/x-csv text/x-csv text/comma-separated-values "
        "text/x-comma-separated-values",
        "text/markdown": "text/x-markdown text/x-web-markdown application/markdown",
        "application/json": "text/json text/x-json application/x-json",
        "application/xml": "text/xml",
        "application/pdf": "application/x-pdf application/acrobat",
        "application/dxf": "image/vnd.dxf image/x-dxf image/dxf application/x-dxf application/vnd.dxf drawing/x-dxf",
        "application/zip": "application/x-zip application/x-zip-compressed",
        "application/gzip": "application/x-gzip",
        "image/png": "image/x-png image/apng",
        "image/jpeg": "image/jpg image/pjpeg",
        "image/svg+xml": "image/svg",
        "audio/wav": "audio/x-wav audio/wave audio/vnd.wave audio/x-pn-wav",
        "audio/mpeg": "audio/mp3 audio/x-mp3 audio/mpeg3 audio/x-mpeg audio/x-mpeg-3 audio/mpg",
        "audio/mpga": "audio/x-mpga",
        "audio/opus": "audio/x-opus audio/x-opus+ogg",
        "audio/aac": "audio/x-aac audio/aacp audio/vnd.dlna.adts audio/x-hx-aac-adts",
        "audio/flac": "audio/x-flac application/x-flac",
        "audio/m4a": "audio/x-m4a",
        "audio/pcm": "audio/x-pcm audio/raw audio/x-raw",
    }
)
_BY_SUFFIX = _by_word(
    {
        "text/plain": ".txt .log",
        "text/markdown": ".md .markdown",
        "text/html": ".html .htm",
        "application/xml": ".xml",
        "application/dxf": ".dxf",
        "application/gzip": ".gz .tgz",
        "application/x-7z-compressed": ".7z",
        "application/vnd.oasis.opendocument.spreadsheet": ".ods",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet": ".xlsx",
        "application/vnd.openxmlformats-officedocument.wordprocessingml.document": ".docx",
        "application/vnd.openxmlformats-officedocument.presentationml.presentation": ".pptx",
        "image/webp": ".webp",
        "audio/webm": ".weba",
        "audio/mpga": ".mpga",
        "audio/ogg": ".ogg .oga",
        "audio/flac": ".flac",
        "audio/m4a": ".m4a",
        "audio/pcm": ".pcm",
    }
)
_CODE_SUFFIX = re.compile(
    r"\.(c|cc|cpp|cs|css|diff|go|h|hpp|java|jsx?|kt|lua|mjs|patch|php|pl|proto|ps1|py|r|rb|rs|scala|sh|sql|swift|tf|tsx?)"
)
_STRUCTURED_SUFFIX = re.compile(r"\.(ya?ml|toml|ini)")
_DATASET_SUFFIX = re.compile(r"\.(tsv|jsonl|ndjson|parquet|arrow|sqlite)")
_ARCHIVE = re.compile(r"application/(zip|gzip|zstd|vnd\.rar|x-(tar|xz|bzip2|7z-compressed|rar-compressed))")
_SPREADSHEET = re.compile(r"text/csv|text/tab-separated-values|.*(ms-excel|spreadsheet).*")
_MEDIA_TYPE = re.compile(r"[a-z0-9][a-z0-9!#$&^_.+-]{0,126}/[a-z0-9][a-z0-9!#$&^_.+-]{0,126}")


def normalise(declared: str, suffix: str) -> str:
    name = declared.partition(";")[0].strip().lower() or OPAQUE
    name = _ALIASES.get(name, name)
    if not _MEDIA_TYPE.fullmatch(name):
        raise invalid("media_type", "Give a media type such as text/csv, or leave it out.")
    # Windows names a file after the program that opens it.
    return "text/csv" if (name, suffix) == ("application/vnd.ms-excel", ".csv") else name


def type_of_suffix(suffix: str) -> str:
    if _CODE_SUFFIX.fullmatch(suffix) or _STRUCTURED_SUFFIX.fullmatch(suffix):
        return "text/plain"
    return _BY_SUFFIX.get(suffix) or normalise(_standard_types().get(suffix, ""), suffix)


@cache
def _standard_types() -> dict[str, str]:
    """Python's own table. The module's functions add the system's, which differs between machines."""
    return mimetypes.MimeTypes().types_map[True]


def kind_of(media_type: str) -> str:
    family = media_type.partition("/")[0]
    if _SPREADSHEET.fullmatch(media_type):
        return "spreadsheet"
    if _ARCHIVE.fullmatch(media_type):
        return "archive"
    if family in {"text", "image", "audio", "video"}:
        return family
    if media_type.endswith(("/json", "+json")):
        return "json"
    return {"application/pdf": "pdf", "application/xml": "text", OPAQUE: "unknown"}.get(media_type, "file")


def category_of(media_type: str, suffix: str) -> str:
    kind = kind_of(media_type)
    if kind == "image" or media_type == "application/dxf":
        return "image"
    if kind == "spreadsheet" or _DATASET_SUFFIX.fullmatch(suffix):
        return "dataset"
    if kind == "json" or media_type.endswith(("/xml", "yaml")) or _STRUCTURED_SUFFIX.fullmatch(suffix):
        return "structured"
    return "code" if _CODE_SUFFIX.fullmatch(suffix) else "document"
