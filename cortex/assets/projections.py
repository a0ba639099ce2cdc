"""Asking for projections. A pending or stale row is the request, and `projecting` answers it."""

from celery import signature
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.assets.models import Asset, AssetVersion, Projection
from cortex.assets.projectors import kinds_for
from cortex.core.jobs import hurry
from cortex.events.models import Event

_MAKE_PROJECTIONS = signature("cortex.assets.tasks.make_projections")  # By name, since the tasks import the store.


def queue_projections(version: AssetVersion) -> None:
    if version.blob_id and (kinds := kinds_for(version.media_type)):
        rows = [Projection(version=version, kind=kind) for kind in kinds]
        Projection.objects.bulk_create(rows, ignore_conflicts=True)
        hurry(_MAKE_PROJECTIONS)


@transaction.atomic
def mark_stale(projections: QuerySet[Projection], limit: int | None = None) -> int:
    """Have these made again. One that is locked is being replaced or deleted anyway."""
    settled = projections.filter(status__in=[Projection.Status.READY, Projection.Status.FAILED])
    rows = list(settled.select_related("version__asset").select_for_update(of=["self"], skip_locked=True)[:limit])
    for projection in rows:
        projection.status = Projection.Status.STALE if projection.blob_id else Projection.Status.PENDING
        projection.error, projection.attempts, projection.due_at = "", 0, timezone.now()
        projection.save()
        announce(projection)
    if rows:
        hurry(_MAKE_PROJECTIONS)
    return len(rows)


def announce(projection: Projection) -> None:
    facts = {"version_id": projection.version_id, "kind": projection.kind, "status": projection.status}
    asset = projection.version.asset
    # The previews of an import's files are no more news than the files were.
    arrival = Event.objects.filter(subject_id=asset.id, data__version_id=projection.version_id, data__imported=True)
    is_import = {"imported": True} if asset.created_by_kind == Asset.CreatorKind.IMPORT and arrival.exists() else {}
    Actor.system().record("asset.projection_updated", asset, **facts, **is_import)
