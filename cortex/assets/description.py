import re
import unicodedata
from dataclasses import dataclass, field, replace
from typing import Any

from django.db.models import TextChoices

from cortex.assets import limits
from cortex.assets.models import Asset, AssetVersion
from cortex.core.errors import invalid
from cortex.core.sensitivity import Sensitivity
from cortex.core.validation import clean_choice, clean_metadata

# Any store's address will do, but not one that a browser would run or read locally.
_ADDRESS = re.compile(r"(?!javascript:|vbscript:|data:)[a-z][a-z0-9+.-]*:\S+", re.IGNORECASE)
_INVISIBLE = re.compile("[\x01-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_OPTIONAL_CHOICES: dict[str, type[TextChoices]] = {
    "kind": AssetVersion.Kind,
    "category": AssetVersion.Category,
    "inline": AssetVersion.Inline,
    "created_by_kind": Asset.CreatorKind,
}


@dataclass(frozen=True)
class Description:
    """What a caller says about a file. Where a field is blank, the bytes or the caller's kind decide."""

    file_name: str
    media_type: str = ""
    kind: str = ""
    category: str = ""
    inline: str = ""
    storage_url: str = ""
    stated_size: int | None = None
    schema_url: str = ""
    metadata: dict[str, Any] = field(default_factory=dict)

    # These are about the asset, so they count only when one is created.
    external_id: str = ""
    created_by_kind: str = ""
    sensitivity: str = Sensitivity.NORMAL
    sensitive_until_attached: bool = False  # For a file dropped into a text that isn't saved yet.

    def cleaned(self) -> "Description":
        for name, choices in _OPTIONAL_CHOICES.items():
            if value := getattr(self, name):
                clean_choice(name, value, choices)
        return replace(
            self,
            file_name=_clean_file_name(self.file_name),
            media_type=limits.MEDIA_TYPE.clean("media_type", self.media_type),
            storage_url=_clean_address("storage_url", self.storage_url),
            schema_url=_clean_address("schema_url", self.schema_url),
            metadata=clean_metadata(self.metadata),
            external_id=limits.EXTERNAL_ID.clean("external_id", self.external_id),
            sensitivity=clean_choice("sensitivity", self.sensitivity, Sensitivity).value,
        )


def _clean_file_name(name: str) -> str:
    """A name is a label and never a path here. macOS decomposes accents; direction marks could hide an extension."""
    return limits.FILE_NAME.clean("file_name", unicodedata.normalize("NFC", _INVISIBLE.sub(" ", name)))


def _clean_address(name: str, value: str) -> str:
    address = limits.URL.clean(name, value)
    if address and not (_ADDRESS.fullmatch(address) and address.isprintable()):
        raise invalid(name, "Give a full address, such as https://… or s3://….", "invalid_url")
    return address
