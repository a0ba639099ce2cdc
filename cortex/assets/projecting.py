"""Making the projections that are due. No transaction is open while the child runs: a lease stands in for a lock."""

import logging
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from cortex.assets import blobs
from cortex.assets.models import Asset, Blob, Projection
from cortex.assets.projections import announce
from cortex.assets.projectors import PROJECTOR_VERSION, Projected, ProjectionFailed, child
from cortex.assets.selectors import open_original
from cortex.assets.staging import blocks_of, stage
from cortex.assets.storage import StorageUnavailable
from cortex.core.capped import CappedError, Caps, run_bytes
from cortex.core.errors import DomainError

CAPS = Caps(cpu_seconds=30, seconds=120, memory_bytes=2**30)
LEASE = timedelta(minutes=5)
RETRY_AFTER = timedelta(seconds=30)
MAX_ATTEMPTS = 3

logger = logging.getLogger(__name__)


def due() -> QuerySet[Projection]:
    """Those of a quarantined file wait for its bytes to come back."""
    wanted = Projection.objects.filter(status__in=[Projection.Status.PENDING, Projection.Status.STALE])
    return wanted.filter(due_at__lte=timezone.now(), version__blob__damaged_at=None)


def make_due() -> int:
    count = 0
    while make_next():
        count += 1
    return count


def make_next() -> bool:
    """Whether there was one to try."""
    if not (projection := claim()):
        return False
    try:
        finish(projection, _outcome(projection))
    except CappedError:
        _postpone(projection, attempts=projection.attempts)
    except DomainError as error:
        # The storage is away, or the original is damaged or was just deleted. None of that counts as a try.
        _postpone(projection, attempts=projection.attempts - 1)
        return not isinstance(error, StorageUnavailable)
    except Exception:
        logger.exception("Making %s of %s failed.", projection.kind, projection.version_id)
        _postpone(projection, attempts=projection.attempts)
    return True


@transaction.atomic
def claim() -> Projection | None:
    """A new file goes ahead of any backlog of stale projections."""
    rows = due().select_related("version__asset", "version__blob").select_for_update(of=["self"], skip_locked=True)
    if projection := rows.order_by("status", "due_at", "id").first():
        projection.attempts += 1
        projection.due_at = timezone.now() + LEASE
        projection.save(update_fields=["attempts", "due_at"])
    return projection


@transaction.atomic
def finish(projection: Projection, outcome: Projected | ProjectionFailed) -> None:
    """Does nothing if the asset has gone, or the lease has passed to another worker."""
    asset = Asset.objects.locked().filter(id=projection.version.asset_id).first()
    if not (asset and _leased(projection).select_for_update().first()):
        return
    earlier_blob_id = projection.blob_id
    if isinstance(outcome, Projected):
        with stage([outcome.data], max_bytes=CAPS.output_bytes) as staged:
            projection.blob = blobs.keep(asset.workspace_id, staged)
        projection.status, projection.media_type, projection.error = Projection.Status.READY, outcome.media_type, ""
    else:
        projection.status, projection.blob, projection.media_type = Projection.Status.FAILED, None, ""
        projection.error = str(outcome).replace("\0", "")[:500]
    projection.projector_version = str(PROJECTOR_VERSION)
    projection.save()
    if earlier_blob_id and earlier_blob_id != projection.blob_id:
        blobs.release([earlier_blob_id])
    announce(projection)


def _outcome(projection: Projection) -> Projected | ProjectionFailed:
    if projection.attempts > MAX_ATTEMPTS:
        return ProjectionFailed(f"Reading this file was interrupted {MAX_ATTEMPTS} times.")
    try:
        return _made_before(projection) or _made_now(projection)
    except ProjectionFailed as failure:
        return failure
    except CappedError as error:
        if error.may_pass and projection.attempts < MAX_ATTEMPTS:
            raise
        return ProjectionFailed(f"The process that read this file {error.failure}.")


def _made_before(projection: Projection) -> Projected | None:
    twin = Projection.objects.filter(
        version__blob=projection.version.blob_id,
        version__media_type=projection.version.media_type,
        kind=projection.kind,
        status=Projection.Status.READY,
        projector_version=str(PROJECTOR_VERSION),
    ).first()
    blob = twin and Blob.objects.filter(id=twin.blob_id or "").first()
    if not (twin and blob and blobs.verify(blob)):
        return None
    with blobs.open_verified(blob) as file:
        return Projected(twin.media_type, file.read())


def _made_now(projection: Projection) -> Projected:
    version = projection.version
    # The child gets a copy: the storage may have no paths, and no parser should be handed the original.
    with open_original(version) as file, stage(blocks_of(file), max_bytes=version.size) as copy:
        request = child.request(projection.kind, version.media_type, copy.path)
        return child.read_answer(run_bytes(child.ENTRY_POINT, request, CAPS))


def _postpone(projection: Projection, *, attempts: int) -> None:
    _leased(projection).update(attempts=attempts, due_at=timezone.now() + RETRY_AFTER * projection.attempts)


def _leased(projection: Projection) -> QuerySet[Projection]:
    return Projection.objects.filter(id=projection.id, due_at=projection.due_at)
