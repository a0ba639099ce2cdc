"""Storing the files that imported records use, each of them once."""

from io import BytesIO
from pathlib import Path

from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.assets.actions.store import require_may_store, store_asset
from cortex.assets.description import Description
from cortex.assets.models import Asset, AssetVersion, Blob
from cortex.assets.orphans import remove_orphan
from cortex.assets.quota import require_room
from cortex.assets.staging import blocks_of, stage
from cortex.assets.storage import StoredFile
from cortex.core.errors import Code, DomainError
from cortex.core.ids import new_id
from cortex.core.sensitivity import Sensitivity
from cortex.exchange.reading.records import Attachment

MAX_NEW_FILES = 5000  # Each holds a lock until the import commits, and PostgreSQL has room for only so many.


class FileStore:
    """A rollback doesn't take bytes back, so a dry run checks each file and only makes up its address."""

    def __init__(self, actor: Actor, workspace_id: str, *, dry_run: bool) -> None:
        self.actor, self.workspace_id, self.dry_run = actor, workspace_id, dry_run
        self._addresses: dict[str, str] = {}
        self._unwritten_bytes = 0
        self._written: set[str] = set()

    def address_of(self, file: Attachment, *, is_sensitive: bool) -> str:
        if file.sha256 not in self._addresses:
            if len(self._addresses) >= MAX_NEW_FILES:
                message = f"One import stores at most {MAX_NEW_FILES:,} files. Import again to go on."
                raise DomainError(Code.CONTENT_TOO_LARGE, message)
            description = Description(
                file_name=file.name,
                created_by_kind=Asset.CreatorKind.IMPORT,
                sensitivity=Sensitivity.SENSITIVE if is_sensitive else Sensitivity.NORMAL,
                sensitive_until_attached=True,
            )
            version = self._pretend(file, description) if self.dry_run else self._store(file, description)
            self._addresses[file.sha256] = version.get_absolute_url()
        return self._addresses[file.sha256]

    def forget(self) -> None:
        """After a rollback: delete the bytes that no row names any more."""
        for sha256 in self._written:
            name = Blob(workspace_id=self.workspace_id, sha256=sha256).name
            remove_orphan(self.workspace_id, StoredFile(name, 0, timezone.now()))

    def _pretend(self, file: Attachment, description: Description) -> AssetVersion:
        require_may_store(self.actor, self.workspace_id, description)
        require_room(self.workspace_id, self._unwritten_bytes + file.size)
        self._unwritten_bytes += file.size
        return AssetVersion(asset_id=new_id("asset"))

    def _store(self, file: Attachment, description: Description) -> AssetVersion:
        try:
            content = file.content.open("rb") if isinstance(file.content, Path) else BytesIO(file.content)
        except OSError as error:
            raise DomainError(Code.VALIDATION_ERROR, f"{file.name} cannot be read: {error.strerror}.") from None
        with content, stage(blocks_of(content)) as staged:
            self._written.add(staged.sha256)
            stored = store_asset(
                actor=self.actor, workspace_id=self.workspace_id, description=description, content=staged, imported=True
            )
        return stored.asset.current_version


def asset_id_of(address: str) -> str:
    return address.split("/")[2]
