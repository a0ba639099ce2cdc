from pathlib import PurePosixPath
from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.accounts.selectors import referenced_workspace
from cortex.assets import blobs, media
from cortex.assets.description import Description
from cortex.assets.media import names
from cortex.assets.models import Asset, AssetVersion
from cortex.assets.projections import queue_projections
from cortex.assets.quota import lock_store, require_room
from cortex.assets.staging import Staged
from cortex.core.errors import forbidden, invalid, wrong_state
from cortex.core.sensitivity import Sensitivity


class Stored(NamedTuple):
    asset: Asset
    is_new: bool


@transaction.atomic
def store_asset(
    *, actor: Actor, workspace_id: str, description: Description, content: Staged | None = None, imported: bool = False
) -> Stored:
    """Equal bytes and type give the asset that the actor can see already. A known external ID gets a new version."""
    description = require_may_store(actor, workspace_id, description)
    fields = _version_fields(description, content)
    lock_store(workspace_id)
    if description.external_id:
        named = Asset.objects.locked().filter(workspace_id=workspace_id, external_id=description.external_id).first()
        if named:
            actor.require_clearance_for(workspace_id, named.sensitivity)
            require_keeper(actor, named)
            return Stored(_revise(actor, named, fields, content), is_new=False)
    elif content and (twin := _visible_twin(actor, workspace_id, description, fields, content)):
        blobs.keep(workspace_id, content)
        _touch(twin)  # The caller is about to use it, so it mustn't look forgotten to the collector.
        return Stored(twin, is_new=False)

    is_sensitive = description.sensitivity == Sensitivity.SENSITIVE
    asset = Asset(
        workspace_id=workspace_id,
        external_id=description.external_id,
        sensitivity=description.sensitivity,
        is_marked_sensitive=is_sensitive and not description.sensitive_until_attached,
        created_by=actor.principal,
        created_by_kind=description.created_by_kind or _creator_kind(actor),
    )
    _add_version(actor, asset, 1, fields, content)
    asset.save()
    _record(actor, "asset.created", asset, imported=imported)
    return Stored(asset, is_new=True)


@transaction.atomic
def add_version(*, actor: Actor, asset_id: str, description: Description, content: Staged | None = None) -> Asset:
    """Whatever uses the asset stays pinned to the version that it has."""
    workspace_id = Asset.objects.fetch(actor, asset_id).workspace_id
    fields = _version_fields(description.cleaned(), content)
    lock_store(workspace_id)
    asset: Asset = Asset.objects.locked().fetch(actor, asset_id)
    require_keeper(actor, asset)
    if asset.trashed_at:
        raise wrong_state("This file is in the trash. Restore it first.")
    return _revise(actor, asset, fields, content)


def require_may_store(actor: Actor, workspace_id: str, description: Description) -> Description:
    """All that can be refused before the bytes arrive."""
    referenced_workspace(actor, workspace_id)
    actor.require_tier(workspace_id, Tier.CONTRIBUTOR)
    actor.require_clearance_for(workspace_id, description.sensitivity)
    return description.cleaned()


def require_keeper(actor: Actor, asset: Asset) -> None:
    actor.require_tier(asset.workspace_id, Tier.CONTRIBUTOR)
    if asset.created_by_id != actor.id and not actor.has_tier(asset.workspace_id, Tier.STEWARD):
        raise forbidden("Only whoever uploaded a file, or a steward, may change or delete it.")


def _version_fields(description: Description, content: Staged | None) -> dict[str, Any]:
    if content:
        found = media.inspect(content.path, declared_type=description.media_type, file_name=description.file_name)
    elif description.storage_url:
        found = _by_name_alone(description)
    else:
        raise invalid("content", "Send the content, or the storage_url at which it lives.", "required")
    return {
        "file_name": description.file_name,
        "media_type": found.media_type,
        "kind": description.kind or found.kind,
        "category": description.category or found.category,
        "inline": description.inline if content else "",
        "storage_url": description.storage_url,
        "stated_size": None if content else description.stated_size,
        "schema_url": description.schema_url,
        "metadata": description.metadata,
    }


def _by_name_alone(description: Description) -> media.Inspection:
    suffix = PurePosixPath(description.file_name).suffix.lower()
    declared = names.normalise(description.media_type, suffix)
    media_type = names.type_of_suffix(suffix) if declared == names.OPAQUE else declared
    return media.Inspection(media_type, names.kind_of(media_type), names.category_of(media_type, suffix))


def _visible_twin(
    actor: Actor, workspace_id: str, description: Description, fields: dict[str, Any], content: Staged
) -> Asset | None:
    candidates = Asset.objects.visible_to(actor).filter(workspace_id=workspace_id, external_id="", trashed_at=None)
    twins = candidates.filter(
        current_version__in=AssetVersion.objects.filter(
            blob__workspace_id=workspace_id, blob__sha256=content.sha256, media_type=fields["media_type"]
        )
    ).locked()
    return min(twins.order_by("id"), key=lambda twin: twin.sensitivity != description.sensitivity, default=None)


def _revise(actor: Actor, asset: Asset, fields: dict[str, Any], content: Staged | None) -> Asset:
    current = asset.current_version
    has_same_bytes = (current.blob.sha256 if current.blob else None) == (content.sha256 if content else None)
    is_unchanged = has_same_bytes and all(getattr(current, name) == value for name, value in fields.items())
    if is_unchanged and content:
        current.blob = blobs.keep(asset.workspace_id, content)
    if not is_unchanged:
        _add_version(actor, asset, current.number + 1, fields, content)
    if not is_unchanged or asset.trashed_at:
        asset.trashed_at, asset.updated_at = None, timezone.now()
        asset.save()
        _record(actor, "asset.updated", asset)
    return asset


def _add_version(actor: Actor, asset: Asset, number: int, fields: dict[str, Any], content: Staged | None) -> None:
    if content:
        require_room(asset.workspace_id, content.size)
    blob = blobs.keep(asset.workspace_id, content) if content else None
    asset.current_version = AssetVersion.objects.create(
        asset_id=asset.id, number=number, blob=blob, created_by=actor.principal, **fields
    )
    queue_projections(asset.current_version)


def _touch(asset: Asset) -> None:
    asset.updated_at = timezone.now()
    asset.save(update_fields=["updated_at"])


def _creator_kind(actor: Actor) -> str:
    kinds = Asset.CreatorKind
    return kinds.SYSTEM if actor.is_system else kinds.AGENT if actor.is_agent else kinds.USER


def _record(actor: Actor, type: str, asset: Asset, *, imported: bool = False) -> None:
    imported = imported or (asset.created_by_kind == Asset.CreatorKind.IMPORT and actor.is_system)
    is_import = {"imported": True} if imported else {}
    actor.record(type, asset, version_id=asset.current_version_id, **is_import)
