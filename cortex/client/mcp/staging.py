"""Paths that are reserved for files that an agent has yet to write."""

import shutil
import tempfile
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path
from threading import Lock

from cortex.client.mcp.results import Refusal

LIFETIME = timedelta(hours=24)
MAX_NAME_BYTES = 255
MAX_RESERVATIONS = 1000


@dataclass(frozen=True)
class Reservation:
    path: Path
    kind: str | None = None
    mime_type: str | None = None
    description: str | None = None
    expires_at: datetime = field(default_factory=lambda: datetime.now(UTC) + LIFETIME)


class Staging:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self._reservations: dict[Path, Reservation] = {}
        self._lock = Lock()  # Each call of a tool has its own thread.

    def reserve(self, name: str, *, kind: str | None, mime_type: str | None, description: str | None) -> Reservation:
        """Each reservation has its own folder, so two files may share a name."""
        name = safe_name(name)
        with self._lock:
            self._drop_expired()
            if len(self._reservations) >= MAX_RESERVATIONS:
                raise Refusal("STAGING_FULL", f"{MAX_RESERVATIONS:,} paths are reserved already.")
            path = Path(tempfile.mkdtemp(prefix="", dir=self.folder)) / name
            self._reservations[path] = Reservation(path, kind, mime_type, description)
            return self._reservations[path]

    def find(self, path: Path) -> Reservation | None:
        with self._lock:
            self._drop_expired()
            return self._reservations.get(path)

    def release(self, reservation: Reservation) -> None:
        with self._lock:
            self._reservations.pop(reservation.path, None)

    def _drop_expired(self) -> None:
        now = datetime.now(UTC)
        for path in [path for path, reservation in self._reservations.items() if reservation.expires_at <= now]:
            del self._reservations[path]
            shutil.rmtree(path.parent, ignore_errors=True)


def safe_name(display_name: str) -> str:
    """A name without folders or control characters."""
    last = display_name.replace("\\", "/").rpartition("/")[2]
    name = "".join(character if character.isprintable() else " " for character in last).strip()
    if name in ("", ".", "..") or len(name.encode()) > MAX_NAME_BYTES:
        raise Refusal("VALIDATION_ERROR", f"displayName: Give a file name of 1 to {MAX_NAME_BYTES} bytes.")
    return name
