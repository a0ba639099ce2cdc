"""Steps for the actions of whatever uses files. The caller has authorised the actor, and locked what uses them."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from cortex.accounts.actor import Actor, Classified
from cortex.accounts.models import Tier
from cortex.assets.addresses import require_few_files, versions_shown
from cortex.assets.locking import lock_bindings, lock_files, lock_files_of
from cortex.assets.models import Asset, AssetVersion, Binding
from cortex.assets.sensitivity import derive_sensitivity
from cortex.core.errors import bad_reference
from cortex.core.sensitivity import Sensitivity

_HARD_DOMAINS = {"artifact_version", "evidence", "acceptance", "verification", "observation"}


@dataclass(frozen=True)
class Place:
    """Where a file is used."""

    workspace_id: str
    domain: Binding.Domain
    owner_id: str
    parent_id: str
    sensitivity: str

    @classmethod
    def of(cls, parent: Classified, domain: Binding.Domain, owner_id: str = "") -> "Place":
        return cls(parent.workspace_id, domain, owner_id or parent.pk, parent.pk, parent.sensitivity)

    @property
    def is_hard(self) -> bool:
        return self.domain in _HARD_DOMAINS


def bind(actor: Actor, place: Place, versions: Sequence[AssetVersion], **labels: Any) -> list[Binding]:
    """`versions` come from `usable_version`, which locked their assets."""
    return _save([_new(actor, place, version, **labels) for version in versions])


def bind_html(actor: Actor, place: Place, html: str, field: str = "body_md") -> None:
    """For text that only its author writes."""
    bind_text(actor, place, versions_shown(html), earlier=used_by(place.owner_id), field=field)


def bind_text(
    actor: Actor,
    place: Place,
    version_ids: Collection[str],
    *,
    earlier: QuerySet[Binding],
    was_named: Callable[[str], bool] = lambda _: False,
    field: str = "body_md",
) -> None:
    """Bind those that the author can see, and those that the earlier texts had bound.

    Leaving an address where it stands is no decision about the file, so even its uploader reveals nothing by that.
    """
    if not version_ids:
        return
    require_few_files(version_ids, field)
    lock_bindings(place.workspace_id)
    named = AssetVersion.objects.filter(id__in=version_ids, asset__workspace_id=place.workspace_id)
    named = named.filter(asset__in=lock_files(named.values("asset_id")))
    strongest = earlier.filter(version__in=version_ids).order_by("version_id", "-may_reveal", "id")
    kept = {binding.version_id: binding for binding in strongest.distinct("version_id")}
    bindings = []
    for version in named.exclude(bindings__owner_id=place.owner_id).select_related("asset").order_by("id"):
        binding, is_open = _new(actor, place, version), not version.asset.is_sensitive
        if before := kept.get(version.id):
            binding.may_reveal, binding.is_borrowed = is_open or before.may_reveal, before.is_borrowed
        elif not actor.can_see(version.asset):
            continue
        elif not is_open and was_named(version.id):
            binding.may_reveal = False
        bindings.append(binding)
    _save(bindings)


def usable_version(
    actor: Actor, workspace_id: str, asset_id: str, version_id: str | None = None, *, field: str
) -> AssetVersion:
    """The version to bind, by default the current one."""
    lock_bindings(workspace_id)
    asset = Asset.objects.locked().referenced(actor, asset_id, field=field, workspace_id=workspace_id)
    if asset.trashed_at:
        raise bad_reference(field, "This file is in the trash. Restore it first.")
    version_id = version_id or asset.current_version_id
    if version_id.isprintable() and (version := asset.versions.filter(id=version_id).first()):
        return version
    raise bad_reference("version_id", "No such version of this asset.")


def used_by(*owner_ids: str) -> QuerySet[Binding]:
    return Binding.objects.filter(owner_id__in=owner_ids)


def hold_for_acceptance(actor: Actor, acceptance_id: str, owner_ids: Iterable[str]) -> None:
    """Keep for good all that these use. Each new binding copies its source, so this reveals nothing."""
    sources = used_by(*owner_ids)
    if not (assets := lock_files_of(sources)):
        return
    same = ("version_id", "parent_id", "may_reveal", "is_borrowed")
    copies = sources.filter(asset__in=assets).values(*same, "asset_id", "workspace_id", "sensitivity").distinct()
    held = {"domain": Binding.Domain.ACCEPTANCE, "owner_id": acceptance_id, "is_hard": True}
    _save([Binding(**copy, **held, created_by=actor.principal) for copy in copies])


def soften(owner_ids: Iterable[str]) -> None:
    """Their use has ended. The binding stays as lineage, and no longer blocks deletion."""
    _release(used_by(*owner_ids))


def unbind(bindings: QuerySet[Binding]) -> None:
    if assets := _release(bindings):
        bindings.delete()
        derive_sensitivity(asset.id for asset in assets)


def unbind_all(*parent_ids: str) -> None:
    """For an artifact and its thread, when they are deleted."""
    unbind(Binding.objects.filter(parent_id__in=parent_ids))


def _new(actor: Actor, place: Place, version: AssetVersion, **labels: Any) -> Binding:
    asset = version.asset
    is_uploader = asset.created_by_id == actor.id
    is_keeper = is_uploader or actor.has_tier(place.workspace_id, Tier.STEWARD)
    return Binding(
        workspace_id=place.workspace_id,
        sensitivity=place.sensitivity,
        asset=asset,
        version=version,
        domain=place.domain,
        owner_id=place.owner_id,
        parent_id=place.parent_id,
        is_hard=place.is_hard,
        may_reveal=is_uploader or not asset.is_sensitive,
        is_borrowed=not is_keeper and not asset.is_sensitive,
        created_by=actor.principal,
        **labels,
    )


def _save(bindings: list[Binding]) -> list[Binding]:
    if bindings:
        Binding.objects.bulk_create(bindings)
        derive_sensitivity(binding.asset_id for binding in bindings)
    return bindings


def _release(bindings: QuerySet[Binding]) -> list[Asset]:
    """A borrowed file was open when it was found, and is left open unless some other use hides it."""
    if assets := lock_files_of(bindings):
        borrowed = bindings.filter(is_borrowed=True, is_hard=True).values("asset_id")
        Asset.objects.filter(id__in=borrowed, is_marked_sensitive=False).update(sensitivity=Sensitivity.NORMAL)
        bindings.update(is_hard=False)
        derive_sensitivity(asset.id for asset in assets)
    return assets
