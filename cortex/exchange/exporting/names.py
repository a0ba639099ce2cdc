"""Paths that work on Linux, macOS and Windows, and that depend on nothing but what they name."""

import posixpath
import re
import unicodedata
from urllib.parse import quote

from artifacts.models import Artifact
from cortex.assets.models import Blob

MAX_SLUG_BYTES = 80
MAX_FILE_NAME_BYTES = 150

# Windows' devices, and the one folder that imports and most repositories ignore.
_RESERVED = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d|node_modules)(?:\.|$)", re.I)


def artifact_path(artifact: Artifact, title: str) -> str:
    """The number makes it distinct, so a title without letters may be left out."""
    lowered = unicodedata.normalize("NFC", re.sub(r"['’]", "", title).lower())
    words = "".join(char if unicodedata.category(char)[0] in "LMN" else " " for char in lowered).split()
    name = f"{artifact.number:04d}-{_cut('-'.join(words), MAX_SLUG_BYTES)}".rstrip("-")
    return f"{_unreserved(artifact.subcortex.slug)}/{artifact.type}/{name}.md"


def file_path(blob: Blob, file_name: str) -> str:
    name = "".join(char if char.isprintable() and char not in '<>:"/\\|?*' else "_" for char in file_name)
    name = _unreserved(re.sub(r"^\.", "_", unicodedata.normalize("NFC", name).strip()).rstrip(". ") or "file")
    stem, suffix = posixpath.splitext(name)
    suffix = _cut(suffix, 20)
    name = _cut(stem, MAX_FILE_NAME_BYTES - len(suffix.encode())) + suffix
    return f"files/{blob.sha256[:16]}/{name.rstrip('. ')}"


def relative_link(source: str, target: str) -> str:
    path = posixpath.relpath(f"/{target}", posixpath.dirname(f"/{source}"))
    return "".join(quote(char) if char.isascii() else char for char in path)


def _unreserved(name: str) -> str:
    return f"_{name}" if _RESERVED.match(name) else name


def _cut(text: str, size: int) -> str:
    return text.encode()[:size].decode(errors="ignore")
