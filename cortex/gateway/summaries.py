"""Rows, as the protocol describes them."""

from typing import Any, cast

from django.db.models import Prefetch

from cortex.accounts.actor import Actor
from cortex.assets.models import Asset, AssetVersion, Binding, Projection
from cortex.assets.selectors import asset_rows, version_of
from cortex.gateway import limits, shapes
from cortex.gateway.params import ProjectionKind

IN_THREAD = (Binding.Domain.THREAD, Binding.Domain.COMMENT)


def summary_rows(actor: Actor, workspace_id: str) -> Any:
    bindings = Binding.objects.visible_to(actor).order_by("id")[: limits.MAX_BINDINGS_SHOWN]
    rows = asset_rows().filter(workspace_id=workspace_id)
    return rows.prefetch_related(Prefetch("bindings", bindings, "shown"), "current_version__projections__blob")


def summary(asset: Any, version_id: str | None = None) -> shapes.ArtifactSummary:
    """`asset` comes from `summary_rows`."""
    version = version_of(asset, version_id)
    bindings = [binding(row) for row in asset.shown]
    return shapes.ArtifactSummary(
        artifact=artifact(asset, version),
        workspace_id=asset.workspace_id,
        primary_thread_id=next((each.thread_id for each in bindings if each.thread_id), None),
        created_by_kind=asset.created_by_kind,
        created_at=int(asset.created_at.timestamp()),
        updated_at=int(asset.updated_at.timestamp()),
        bindings=bindings,
        metadata=version.metadata,
    )


def artifact(asset: Asset, version: AssetVersion) -> shapes.ArtifactRef:
    thumbnails = (row for row in version.projections.all() if row.kind == Projection.Kind.THUMBNAIL)
    return shapes.ArtifactRef(
        artifact_id=asset.id,
        version_id=version.id,
        display_name=version.file_name,
        kind=AssetVersion.Kind(version.kind),
        mime_type=version.media_type,
        size_bytes=version.size,
        sha256=version.blob.sha256 if version.blob else None,
        status=Asset.Status(asset.status),
        preview=next((projection(asset.id, row) for row in thumbnails), None),
    )


def projection(asset_id: str, row: Projection) -> shapes.ArtifactProjection:
    return shapes.ArtifactProjection(
        projection_kind=cast(ProjectionKind, row.kind),
        status=Projection.Status(row.status),
        artifact_id=asset_id,
        version_id=row.version_id,
        blob_id=row.blob_id,
        mime_type=row.media_type or None,
        size_bytes=row.blob.size if row.blob else None,
        sha256=row.blob.sha256 if row.blob else None,
    )


def binding(row: Binding) -> shapes.ArtifactBinding:
    return shapes.ArtifactBinding(
        binding_id=row.id,
        workspace_id=row.workspace_id,
        version_id=row.version_id,
        thread_id=row.parent_id if row.domain in IN_THREAD else None,
        turn_id=row.turn_id or None,
        message_id=row.owner_id if row.domain == Binding.Domain.COMMENT else None,
        item_id=row.item_id or None,
        item_index=row.item_index,
        tool_call_id=row.tool_call_id or None,
        task_id=row.task_id or None,
        binding_kind=Binding.Kind(row.kind),
        direction=Binding.Direction(row.direction),
        role=row.role or None,
        created_at=int(row.created_at.timestamp()),
    )
