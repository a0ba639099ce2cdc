"""Which projections each media type has, and which function makes them."""

import re
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name

from cortex.assets.media import SAFE_IMAGE_TYPES
from cortex.assets.projectors.result import Projected, ProjectionFailed
from cortex.core.errors import DomainError

PROJECTOR_VERSION = 1  # raise it when a projector's output changes, so that stored projections become stale

# By name, so that the web process can ask for the kinds without loading the libraries.
_PROJECTORS = {
    **{name: {"thumbnail": "images:thumbnail", "preview": "images:preview"} for name in SAFE_IMAGE_TYPES},
    "application/json": {"plain_text": "text:plain_text", "json_summary": "json_summary:json_summary"},
    "application/xml": {"plain_text": "text:xml_source"},
    "image/svg+xml": {"plain_text": "text:svg_labels"},
    "application/pdf": {"pdf_text": "pdf:pdf_text"},
    "application/dxf": {"thumbnail": "dxf:thumbnail", "preview": "dxf:preview"},
}

# Browsers give source code, tables and settings types of their own.
_TEXT = re.compile(r"text/.*|application/(x-)?(yaml|toml|sql|sh|shellscript|javascript|ndjson|jsonl)|.*\+(json|yaml)")


def kinds_for(media_type: str) -> tuple[str, ...]:
    if media_type == "application/dxf" and not find_spec("ezdxf"):
        return ()
    return tuple(_projectors_for(media_type))


def project(kind: str, media_type: str, path: Path) -> Projected:
    if kind not in kinds_for(media_type):
        raise ProjectionFailed(f"A file of type {media_type} has no {kind} projection.")
    projector = resolve_name(f"{__package__}.{_projectors_for(media_type)[kind]}")
    try:
        projected: Projected = projector(path)
    except (ProjectionFailed, MemoryError, FileNotFoundError):
        raise
    except DomainError as error:
        raise ProjectionFailed(error.message) from error
    except Exception as error:  # given a damaged file, these parsers raise nearly anything
        raise ProjectionFailed(f"The file is damaged: it can't be read as {media_type}.") from error
    return projected


def _projectors_for(media_type: str) -> dict[str, str]:
    return {"plain_text": "text:plain_text"} if _TEXT.fullmatch(media_type) else _PROJECTORS.get(media_type, {})
