"""Steps for the actions of whatever uses files. Those have authorised the actor and locked the user.

An asset's row is locked to bind it and to delete it, so neither can slip past the other.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from cortex.accounts.actor import Actor
from cortex.assets import limits
from cortex.assets.models import Asset, AssetVersion, Binding
from cortex.core.errors import bad_reference, invalid
from cortex.core.ids import ULID_PATTERN
from cortex.core.sensitivity import Sensitivity

_FILE_ADDRESS = re.compile(rf"/files/asset_{ULID_PATTERN}/(av_{ULID_PATTERN})")
_HARD_DOMAINS = {"artifact_version", "evidence", "acceptance", "verification", "observation"}


@dataclass(frozen=True)
class Place:
    """Where a file is used."""

    workspace_id: str
    domain: Binding.Domain
    owner_id: str
    parent_id: str
    sensitivity: str


def bind(actor: Actor, place: Place, versions: Sequence[AssetVersion], **labels: Any) -> list[Binding]:
    """`versions` come from `usable_version` or `versions_in_text`, which locked their assets."""
    bindings = Binding.objects.bulk_create(
        Binding(
            workspace_id=place.workspace_id,
            sensitivity=place.sensitivity,
            asset_id=version.asset_id,
            version=version,
            domain=place.domain,
            owner_id=place.owner_id,
            parent_id=place.parent_id,
            is_hard=place.domain in _HARD_DOMAINS,
            created_by=actor.principal,
            **labels,
        )
        for version in versions
    )
    _derive_sensitivity(version.asset_id for version in versions)
    return bindings


def usable_version(
    actor: Actor, workspace_id: str, asset_id: str, version_id: str | None = None, *, field: str
) -> AssetVersion:
    """The version to bind, by default the current one."""
    asset = Asset.objects.locked().referenced(actor, asset_id, field=field, workspace_id=workspace_id)
    if asset.trashed_at:
        raise bad_reference(field, "This file is in the trash. Restore it first.")
    if version := asset.versions.filter(id=version_id or asset.current_version_id).first():
        return version
    raise bad_reference("version_id", "No such version of this asset.")


def versions_in_text(actor: Actor, workspace_id: str, html: str, *, earlier_owner_id: str = "") -> list[AssetVersion]:
    """The files that rendered text shows or links to, and that it may use.

    A mention of a file that the author can't see binds nothing, since that would show the file to this text's
    readers. One that the earlier text had bound stays bound.
    """
    ids = set(_FILE_ADDRESS.findall(html))
    if not ids:
        return []
    if len(ids) > limits.MAX_FILES_PER_TEXT:
        raise invalid("body_md", f"A text may use at most {limits.MAX_FILES_PER_TEXT} files.", "max_files")
    named = AssetVersion.objects.filter(id__in=ids, asset__workspace_id=workspace_id)
    assets = {asset.id: asset for asset in _lock(named.values("asset_id"))}
    carried = set(used_by(earlier_owner_id).values_list("version_id", flat=True)) if earlier_owner_id else set()
    return [
        version
        for version in named.filter(asset_id__in=assets).order_by("id")
        if version.id in carried or actor.can_see(assets[version.asset_id])
    ]


def used_by(*owner_ids: str) -> QuerySet[Binding]:
    return Binding.objects.filter(owner_id__in=owner_ids)


def hold_for_acceptance(actor: Actor, acceptance_id: str, owner_ids: Iterable[str]) -> None:
    """Keep for good all that these use. Each new binding follows its source's parent, so this reveals nothing."""
    sources = used_by(*owner_ids)
    if assets := _lock(sources.values("asset_id")):
        for source in sources.filter(asset__in=assets).select_related("version").distinct("version_id", "parent_id"):
            domain = Binding.Domain.ACCEPTANCE
            place = Place(source.workspace_id, domain, acceptance_id, source.parent_id, source.sensitivity)
            bind(actor, place, [source.version])


def soften(owner_ids: Iterable[str]) -> None:
    """Their use has ended. The binding stays as lineage, and no longer blocks deletion."""
    used_by(*owner_ids).update(is_hard=False)


def unbind_all(*parent_ids: str) -> None:
    """For a user that is being erased."""
    bindings = Binding.objects.filter(parent_id__in=parent_ids)
    assets = _lock(bindings.values("asset_id"))
    bindings.delete()
    _derive_sensitivity(asset.id for asset in assets)


def follow_parent(parent_id: str, sensitivity: str) -> None:
    bindings = Binding.objects.filter(parent_id=parent_id)
    if assets := _lock(bindings.values("asset_id")):
        bindings.update(sensitivity=sensitivity)
        _derive_sensitivity(asset.id for asset in assets)


def _lock(asset_ids: Any) -> list[Asset]:
    return list(Asset.objects.locked().filter(id__in=asset_ids).order_by("id"))


def _derive_sensitivity(asset_ids: Iterable[str]) -> None:
    """A file is sensitive if it is marked so, or if all that use it are. One that nothing uses stays as it is."""
    if not (ids := set(asset_ids)):
        return
    # A bare label belongs to nothing, so it has no say.
    uses = Binding.objects.filter(asset=OuterRef("id")).exclude(domain=Binding.Domain.LABEL)
    open_uses = Exists(uses.filter(sensitivity=Sensitivity.NORMAL))
    assets = Asset.objects.filter(Exists(uses), id__in=ids, is_marked_sensitive=False)
    assets.filter(open_uses).update(sensitivity=Sensitivity.NORMAL)
    assets.filter(~open_uses).update(sensitivity=Sensitivity.SENSITIVE)
