"""What a page shows of a file without sending it: a small picture, or the start of its text."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from cortex.assets.blobs import open_verified
from cortex.assets.models import AssetVersion, Blob, Projection
from cortex.core.errors import DomainError
from cortex.web.files.markdown import PICTURE_TYPES

OPENING_BYTES = 8 * 1024
_LINES, _CHARACTERS = 5, 240
_MAX_UNSCALED_BYTES = 512 * 1024


@dataclass(frozen=True)
class Glimpse:
    version: AssetVersion
    derived: dict[str, Blob]

    @property
    def page(self) -> str:
        return f"/files/{self.version.asset_id}?version={self.version.id}"

    @property
    def is_quarantined(self) -> bool:
        return bool(self.version.blob and self.version.blob.damaged_at)

    @property
    def thumbnail(self) -> str:
        return self._picture(Projection.Kind.THUMBNAIL, _MAX_UNSCALED_BYTES)

    @property
    def picture(self) -> str:
        return self._picture(Projection.Kind.PREVIEW, self.version.size or 0)

    @property
    def text(self) -> str:
        blob = self.derived.get(Projection.Kind.PLAIN_TEXT) or self.derived.get(Projection.Kind.PDF_TEXT)
        try:
            return _opening(blob) if blob and not self.is_quarantined else ""
        except (DomainError, OSError):  # The page is worth reading without it. Repair makes it again.
            return ""

    @property
    def first_lines(self) -> str:
        text = self.text.strip()
        shown = "\n".join(text.splitlines()[:_LINES])[:_CHARACTERS]
        return shown if shown == text else f"{shown}…"

    def _picture(self, kind: str, max_original_bytes: int) -> str:
        version = self.version
        if self.is_quarantined or not version.blob:
            return ""
        if kind in self.derived:
            return f"{version.get_absolute_url()}/{kind}"
        will_do = version.media_type in PICTURE_TYPES and version.blob.size <= max_original_bytes
        return version.get_absolute_url() if will_do else ""


def glimpses_of(versions: Iterable[AssetVersion]) -> dict[str, Glimpse]:
    """By version ID, in one query. The versions come with their blobs, and the reader may see them."""
    by_id = {version.id: version for version in versions}
    derived: dict[str, dict[str, Blob]] = defaultdict(dict)
    for projection in Projection.objects.filter(version_id__in=by_id, blob__damaged_at=None).select_related("blob"):
        if projection.blob:
            derived[projection.version_id][projection.kind] = projection.blob
    return {id: Glimpse(version, derived[id]) for id, version in by_id.items()}


@lru_cache(maxsize=512)
def _opening(blob: Blob) -> str:
    """Checking a blob reads all of it, so a process does that once. A blob's bytes never change."""
    with open_verified(blob) as file:
        text = file.read(OPENING_BYTES).decode(errors="ignore")  # The cut may fall inside a character.
    return text if blob.size <= OPENING_BYTES else f"{text}…"
