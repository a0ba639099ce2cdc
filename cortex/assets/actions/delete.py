from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.assets import blobs
from cortex.assets.actions.store import require_keeper
from cortex.assets.models import Asset, Binding, Blob, Projection, Tombstone, Upload
from cortex.assets.selectors import unshared_blobs
from cortex.core.errors import Code, DomainError
from cortex.core.history import erasing_history


@dataclass(frozen=True)
class References:
    """The counts take in every use; the list has only those that the actor may see."""

    hard_count: int
    soft_count: int
    visible: list[Binding]


@dataclass(frozen=True)
class DeletionPlan:
    asset_id: str
    references: References
    blobs: list[Blob]

    @property
    def reclaimable_bytes(self) -> int:
        return sum(blob.size for blob in self.blobs)

    @property
    def is_blocked(self) -> bool:
        return self.references.hard_count > 0


def references_to(actor: Actor, asset: Asset) -> References:
    bindings = list(asset.bindings.order_by("id"))
    hard_count = sum(binding.is_hard for binding in bindings)
    return References(hard_count, len(bindings) - hard_count, [each for each in bindings if actor.can_see(each)])


@transaction.atomic
def set_trashed(*, actor: Actor, asset_id: str, trashed: bool) -> Asset:
    """The trash hides a file from lists and from new use. Its bytes stay."""
    asset: Asset = Asset.objects.locked().fetch(actor, asset_id)
    require_keeper(actor, asset)
    if trashed != bool(asset.trashed_at):
        asset.updated_at = timezone.now()
        asset.trashed_at = asset.updated_at if trashed else None
        asset.save(update_fields=["trashed_at", "updated_at"])
        actor.record("asset.trashed" if trashed else "asset.restored", asset)
    return asset


@transaction.atomic
def delete_asset(*, actor: Actor, asset_id: str, dry_run: bool = False) -> DeletionPlan:
    asset: Asset = Asset.objects.locked().fetch(actor, asset_id)
    require_keeper(actor, asset)
    # Counting a hidden asset's share would confirm that it has the same bytes.
    unshared = unshared_blobs(Asset.objects.filter(id=asset.id), among=Asset.objects.visible_to(actor))
    plan = DeletionPlan(asset.id, references_to(actor, asset), list(unshared.order_by("id")))
    if dry_run:
        return plan
    if plan.is_blocked:
        message = f"The canon relies on this file, so it stays. Hard references: {plan.references.hard_count}."
        raise DomainError(Code.ASSET_DELETE_BLOCKED, message)
    erase(actor, asset)
    return plan


def erase(actor: Actor, asset: Asset) -> None:
    """A step for the collector and for redaction too. The caller has locked the asset and decided that it may go."""
    originals = asset.versions.values_list("blob_id", flat=True)
    derived = Projection.objects.filter(version__asset=asset).values_list("blob_id", flat=True)
    blob_ids = [id for id in (*originals, *derived) if id]
    parent_ids = sorted(set(asset.bindings.exclude(parent_id="").values_list("parent_id", flat=True)))
    Tombstone.objects.create(asset_id=asset.id, workspace_id=asset.workspace_id, deleted_by=actor.principal)
    actor.record("asset.deleted", asset, parent_ids=parent_ids, was_sensitive=asset.is_sensitive)
    with erasing_history():
        Asset.objects.filter(id=asset.id).delete()
    Upload.objects.filter(asset_id=asset.id).delete()  # A finished one still has the name.
    blobs.release(blob_ids)
