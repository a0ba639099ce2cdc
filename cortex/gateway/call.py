"""What a method works with."""

import time
from dataclasses import dataclass, field
from typing import IO, Any

from cortex.accounts.actor import Actor
from cortex.core.errors import not_found
from cortex.gateway.limits import DOWNLOAD_SECONDS, PROGRESS_EVERY_BYTES
from cortex.gateway.notifications import Notification


@dataclass
class Download:
    """Holds the file that was verified at the start, so a chunk doesn't cost a pass over all of it."""

    workspace_id: str
    asset_id: str
    version_id: str
    size: int
    file: IO[bytes]
    expires_at: int = field(default_factory=lambda: int(time.time()) + DOWNLOAD_SECONDS)


class Downloads(dict[str, Download]):
    """Those of one connection, by ID."""

    def fetch(self, workspace_id: str, id: str) -> Download:
        self.end_expired()
        if id not in self or self[id].workspace_id != workspace_id:
            raise not_found("download on this connection")
        return self[id]

    def end(self, *ids: str) -> None:
        for id in ids:
            self.pop(id).file.close()

    def end_expired(self) -> None:
        self.end(*(id for id, download in self.items() if download.expires_at <= time.time()))


@dataclass
class Call:
    actor: Actor
    downloads: Downloads
    then: list[Notification | bytes] = field(default_factory=list)  # Sent after the answer.
    hints: dict[str, Any] = field(default_factory=dict)  # Added to a refusal, so that the client can go on.


def is_milestone(offset: int, length: int, size: int) -> bool:
    """Whether a chunk is worth a progress notification."""
    end = offset + length
    return end == size or end // PROGRESS_EVERY_BYTES > offset // PROGRESS_EVERY_BYTES
