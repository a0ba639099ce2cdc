"""What a projector gives back."""

from dataclasses import dataclass

MAX_TEXT_BYTES = 4 * 1024 * 1024


@dataclass(frozen=True)
class Projected:
    media_type: str
    data: bytes


class ProjectionFailed(Exception):
    """The file has no such projection. The message says why, to the person who uploaded it."""


def as_text(text: str) -> Projected:
    """UTF-8, cut between two characters if it is too long."""
    data = text.encode(errors="replace")[:MAX_TEXT_BYTES]
    return Projected("text/plain", data.decode(errors="ignore").encode())
