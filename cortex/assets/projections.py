from cortex.assets.models import AssetVersion, Projection
from cortex.assets.projectors import kinds_for


def queue_projections(version: AssetVersion) -> None:
    if version.blob_id:
        rows = [Projection(version=version, kind=kind) for kind in kinds_for(version.media_type)]
        Projection.objects.bulk_create(rows, ignore_conflicts=True)
