"""Files that no row names, as an upload leaves when it fails between writing its file and committing."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from django.core.files.storage import default_storage
from django.db import transaction

from cortex.accounts.models import Workspace
from cortex.assets import storage
from cortex.assets.blobs import lock_digest, may_delete_files
from cortex.assets.models import Blob, RemovedWorkspace
from cortex.assets.storage import StoredFile

BATCH = 1000

_BLOB_NAME = re.compile(r"blobs/[^/]+/([0-9a-f]{2})/\1[0-9a-f]{62}")


def blob_files(workspace_id: str) -> Iterator[StoredFile]:
    """A file that we wouldn't have named so isn't ours, and is left alone."""
    return (file for file in storage.files_under(f"blobs/{workspace_id}") if _BLOB_NAME.fullmatch(file.name))


def orphans_among(workspace_id: str, files: Iterable[StoredFile]) -> Iterator[StoredFile]:
    files = iter(files)
    while batch := {_digest(file): file for file in islice(files, BATCH)}:
        known = set(Blob.objects.filter(workspace_id=workspace_id, sha256__in=batch).values_list("sha256", flat=True))
        yield from (file for digest, file in batch.items() if digest not in known)


@transaction.atomic
def remove_orphan(workspace_id: str, file: StoredFile) -> bool:
    lock_digest(workspace_id, _digest(file))  # Waits for an upload that has written the file and not yet committed.
    if Blob.objects.filter(workspace_id=workspace_id, sha256=_digest(file)).exists():
        return False
    with storage.reaching_storage():
        default_storage.delete(file.name)
    return True


def clear_removed_workspaces(limit: int | None = None) -> int:
    """Delete up to `limit` files of each, and return how many went."""
    count = 0
    for removed in RemovedWorkspace.objects.all():
        if not may_delete_files():  # Only a backup that began before the removal can still want them.
            break
        if not Workspace.objects.filter(id=removed.id).exists():  # It may have been restored since.
            files = list(islice(blob_files(removed.id), limit))
            count += sum(remove_orphan(removed.id, file) for file in files)
            if len(files) == limit:
                continue
            with storage.reaching_storage():
                default_storage.delete(storage.marker_name(removed.id))
        removed.delete()
    return count


def _digest(file: StoredFile) -> str:
    return file.name.rpartition("/")[2]
