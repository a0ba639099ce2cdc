"""The locks under which a file's uses change.

An asset's row is locked to bind it and to delete it, so neither can slip past the other. One action may bind several
batches of files, so it first takes the workspace's binding lock, which comes after artifacts, threads and comments.
"""

from typing import Any

from django.db.models import QuerySet

from cortex.assets.models import Asset, Binding
from cortex.core.locks import hold_lock


def lock_bindings(workspace_id: str) -> None:
    hold_lock("bindings", workspace_id)


def lock_files(asset_ids: Any) -> list[Asset]:
    return list(Asset.objects.locked().filter(id__in=asset_ids).order_by("id"))


def lock_files_of(bindings: QuerySet[Binding]) -> list[Asset]:
    if not (workspace_ids := sorted(bindings.values_list("workspace_id", flat=True).distinct())):
        return []
    for workspace_id in workspace_ids:
        lock_bindings(workspace_id)
    return lock_files(bindings.values("asset_id"))
