"""Point a text's links to artifacts and files at their places in the export."""

import re
from collections.abc import Callable

from django.conf import settings

from cortex.core.ids import ULID_PATTERN
from cortex.exchange.reading.embeds import replace_destinations

_ADDRESS = re.compile(
    rf"(?:/artifacts/(?P<artifact>artifact_{ULID_PATTERN})/?"
    rf"|/files/asset_{ULID_PATTERN}/(?P<file>av_{ULID_PATTERN})(?:/thumbnail|/preview)?)(?P<fragment>#\S*)?"
)


def relink(text: str, link_to: Callable[[str], str | None]) -> str:
    """`link_to` takes the ID of an artifact or of a file's version. Code, and links that it doesn't know, stay."""

    def relative(destination: str) -> str | None:
        address = _ADDRESS.fullmatch(destination.strip("<>").removeprefix(settings.BASE_URL))
        if address and (link := link_to(address["artifact"] or address["file"])):
            return link + (address["fragment"] or "")
        return None

    return replace_destinations(text, relative) if _ADDRESS.search(text) else text
