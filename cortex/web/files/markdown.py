import re

from cortex.assets.media import SAFE_IMAGE_TYPES
from cortex.assets.models import AssetVersion

# In an <img>, a browser runs no script of an SVG and loads nothing for it. At its own address it is a download.
PICTURE_TYPES = SAFE_IMAGE_TYPES | {"image/svg+xml"}

_MARKUP = re.compile(r"[\\`*\[\]<>&|~$@#^={}]|(?<![^\W_])_|_(?![^\W_])")


def markdown_for(version: AssetVersion, name: str) -> str:
    """Shows a picture, or links to any other file. Every dialect reads a character reference as plain text."""
    label = _MARKUP.sub(lambda found: f"&#{ord(found[0])};", name)
    return f"{'!' if version.media_type in PICTURE_TYPES else ''}[{label}]({version.get_absolute_url()})"
