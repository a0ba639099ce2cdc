from typing import IO, Any

from django.db.models import QuerySet, Sum

from cortex.accounts.actor import Actor
from cortex.accounts.visibility import ContentQuerySet
from cortex.assets.blobs import open_verified
from cortex.assets.models import Asset, AssetVersion, Blob, Projection
from cortex.core.errors import Code, DomainError, not_found, wrong_state


def asset_rows() -> ContentQuerySet[Any]:
    return Asset.objects.select_related("current_version__blob")


def version_of(asset: Asset, version_id: str | None = None) -> AssetVersion:
    if not version_id or version_id == asset.current_version_id:
        return asset.current_version
    if version_id.isprintable() and (version := asset.versions.select_related("blob").filter(id=version_id).first()):
        return version
    raise not_found("version")


def readable_version(actor: Actor, asset_id: str, version_id: str | None = None) -> AssetVersion:
    """A trashed file stays readable for as long as the canon relies on it."""
    asset = asset_rows().fetch(actor, asset_id)
    version = version_of(asset, version_id)
    if asset.trashed_at and not version.bindings.filter(is_hard=True).exists():
        raise DomainError(Code.RESOURCE_NOT_FOUND, "This file is in the trash. Restore it to read it.")
    return version


def open_original(version: AssetVersion) -> IO[bytes]:
    if version.blob is None:
        raise wrong_state("This asset's content is elsewhere, at its storage_url. Cortex never fetches it.")
    return open_verified(version.blob)


def ready_projection(version: AssetVersion, kind: str) -> tuple[Projection, Blob]:
    """A stale one will do until its successor is ready."""
    projection = version.projections.select_related("blob").filter(kind=kind).first()
    if projection is None:
        raise not_found("projection")
    if projection.blob is None:
        raise wrong_state(f"This projection is {projection.status}. {projection.error}".strip())
    return projection, projection.blob


def reclaimable_bytes(assets: ContentQuerySet[Asset]) -> int:
    return int(unshared_blobs(assets, among=Asset.objects.all()).aggregate(total=Sum("size", default=0))["total"])


def unshared_blobs(assets: ContentQuerySet[Asset], *, among: ContentQuerySet[Asset]) -> QuerySet[Blob]:
    """The blobs that these assets use, and that no other `among` those does."""
    own = AssetVersion.objects.filter(asset__in=assets)
    others = AssetVersion.objects.filter(asset__in=among).exclude(asset__in=assets)
    used = Blob.objects.filter(
        id__in=own.values("blob_id").union(Projection.objects.filter(version__in=own).values("blob_id"))
    )
    return used.exclude(versions__in=others).exclude(projections__version__in=others)
