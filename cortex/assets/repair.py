"""Brings the store back in line after a crash or damage. It deletes nothing that a row still names."""

import time
from dataclasses import dataclass, field
from datetime import timedelta
from itertools import chain
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Count, Exists, OuterRef, Q
from django.forms import model_to_dict
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier, Workspace
from cortex.assets import blobs, storage
from cortex.assets.disk import PARTIAL_PREFIX, remove_if_abandoned
from cortex.assets.models import Asset, AssetVersion, Blob, Projection, RepairSummary
from cortex.assets.orphans import clear_removed_workspaces
from cortex.assets.projections import mark_stale, queue_projections
from cortex.assets.projectors import PROJECTOR_VERSION, kinds_for
from cortex.assets.staging import staging_folder
from cortex.assets.storage import StorageUnavailable
from cortex.core.errors import Code, DomainError

MAX_PER_RUN = 1000
MAX_SECONDS = 30
TEMPORARY_LIFETIME = timedelta(hours=1)

_HEALTH = ["ok", "info", "warning"]


@dataclass
class Repair:
    summaries: dict[str, RepairSummary]
    storage_faults: list[str] = field(default_factory=list)
    temporary_files_removed: int = 0
    removed_workspace_files: int = 0

    def total(self, name: str) -> int:
        return sum(getattr(summary, name) for summary in self.summaries.values())


def repair(*, full: bool = False) -> Repair:
    """A run that isn't full starts with the files checked longest ago, so that repeated runs cover them all."""
    limit = None if full else MAX_PER_RUN
    run = Repair({id: RepairSummary(workspace_id=id, is_full=full) for id in _ids(Workspace.objects.all())})
    for summary in run.summaries.values():
        try:
            _require_own_storage(summary.workspace_id)
            released = Blob.objects.filter(workspace_id=summary.workspace_id, released_at__isnull=False)
            summary.deletes_finished = blobs.discard_released(_ids(released[:limit]))
        except StorageUnavailable as fault:
            summary.is_storage_available = False
            run.storage_faults.append(fault.cause)
    _verify_files(run, limit)
    try:
        run.removed_workspace_files = clear_removed_workspaces(limit)
    except StorageUnavailable as fault:
        run.storage_faults.append(fault.cause)
    run.temporary_files_removed = _clear_temporary_files()
    for summary in run.summaries.values():
        summary.projections_queued += _queue_rebuilds(summary.workspace_id, limit, retry_failed=full)
        summary.finished_at = timezone.now()
        summary.save()
    return run


def status_for(actor: Actor) -> dict[str, Any]:
    """The state of the files in each workspace of which the actor is an admin."""
    ids = [id for id in _ids(Workspace.objects.visible_to(actor)) if actor.has_tier(id, Tier.ADMIN)]
    if not ids and not actor.is_system:
        raise DomainError(Code.AUTHZ_TRUST_TIER_REQUIRED, "This needs tier T4 (admin).")
    workspaces = [_status_of(id) for id in sorted(ids)]
    return {
        "health": max((each["health"] for each in workspaces), key=_HEALTH.index, default="ok"),
        "workspaces": workspaces,
    }


def quarantined_assets() -> Any:
    return Asset.objects.filter(versions__blob__damaged_at__isnull=False).distinct()


def _status_of(workspace_id: str) -> dict[str, Any]:
    last = RepairSummary.objects.filter(workspace_id=workspace_id).first()
    quarantined = quarantined_assets().filter(workspace_id=workspace_id).count()
    projections = Projection.objects.filter(version__asset__workspace_id=workspace_id)
    is_troubled = quarantined or (last and (last.files_unreadable or not last.is_storage_available))
    has_repaired = last and (last.files_recovered or last.projections_queued or last.deletes_finished)
    return {
        "workspace_id": workspace_id,
        "health": "warning" if is_troubled else "info" if has_repaired else "ok",
        "quarantined_assets": quarantined,
        "projections": projections.aggregate(
            **{status: Count("id", filter=Q(status=status)) for status in Projection.Status.values}
        ),
        "last_repair": model_to_dict(last, exclude=["workspace"]) if last else None,
    }


def _require_own_storage(workspace_id: str) -> None:
    oldest = Blob.objects.filter(workspace_id=workspace_id).order_by("id").first()
    if oldest and not storage.is_marked(workspace_id):
        if blobs.is_intact(oldest):  # The files were copied here without their marker.
            storage.mark(workspace_id)
        storage.require_marked(workspace_id)


def _verify_files(run: Repair, limit: int | None) -> None:
    end = time.monotonic() + MAX_SECONDS
    reachable = [id for id, summary in run.summaries.items() if summary.is_storage_available]
    for blob in Blob.objects.filter(workspace_id__in=reachable).order_by("verified_at")[:limit].iterator():
        summary, was_damaged = run.summaries[blob.workspace_id], bool(blob.damaged_at)
        try:
            is_intact = blobs.verify(blob)
        except StorageUnavailable as fault:
            summary.files_unreadable += 1
            run.storage_faults.append(fault.cause)
        else:
            summary.files_checked += 1
            summary.files_recovered += is_intact and was_damaged
            if not is_intact:
                summary.files_damaged += 1
                summary.projections_queued += blob.projections.count()
        if limit and time.monotonic() > end:
            return


def _queue_rebuilds(workspace_id: str, limit: int | None, *, retry_failed: bool) -> int:
    outdated = ~Q(projector_version=str(PROJECTOR_VERSION)) | Q(blob__damaged_at__isnull=False)
    if retry_failed:
        outdated |= Q(status=Projection.Status.FAILED, attempts__gt=1)  # The machine's fault, not the file's.
    count = mark_stale(Projection.objects.filter(outdated, version__asset__workspace_id=workspace_id), limit)
    # A type gains projections when an extra is installed or Cortex is upgraded.
    versions = AssetVersion.objects.filter(blob__workspace_id=workspace_id)
    for media_type in versions.values_list("media_type", flat=True).distinct():
        for kind in kinds_for(media_type):
            made = Projection.objects.filter(version=OuterRef("id"), kind=kind)
            for version in versions.filter(~Exists(made), media_type=media_type)[:limit]:
                count += _queue_unless_deleted(version)
    return count


@transaction.atomic
def _queue_unless_deleted(version: AssetVersion) -> int:
    if not Asset.objects.locked().filter(id=version.asset_id).first():
        return 0
    before = version.projections.count()
    queue_projections(version)
    return version.projections.count() - before


def _clear_temporary_files() -> int:
    before = timezone.now() - TEMPORARY_LIFETIME
    paths = chain(staging_folder().glob("*"), Path(settings.MEDIA_ROOT).rglob(f"{PARTIAL_PREFIX}*"))
    return sum(remove_if_abandoned(path, before) for path in paths)


def _ids(rows: Any) -> list[str]:
    return list(rows.values_list("id", flat=True))
