"""A file that nobody has marked sensitive takes its sensitivity from the places where it is used."""

from collections.abc import Iterable

from django.db.models import Exists, OuterRef, Q

from cortex.assets.locking import lock_files_of
from cortex.assets.models import Asset, Binding
from cortex.core.sensitivity import Sensitivity


def follow_parents(parent_ids: Iterable[str], sensitivity: str) -> None:
    bindings = Binding.objects.filter(parent_id__in=parent_ids)
    if assets := lock_files_of(bindings):
        bindings.update(sensitivity=sensitivity)
        derive_sensitivity(asset.id for asset in assets)


def derive_sensitivity(asset_ids: Iterable[str]) -> None:
    """An unmarked file is open if any use opens it, and otherwise sensitive if any hides it. Else it stays as it is."""
    # A bare label belongs to nothing, and a passer-by's remark in a sensitive thread takes nobody's file away.
    uses = Binding.objects.filter(asset=OuterRef("id")).exclude(domain=Binding.Domain.LABEL)
    is_opened = Exists(uses.filter(sensitivity=Sensitivity.NORMAL, may_reveal=True))
    is_hidden = Exists(uses.filter(Q(is_hard=True) | Q(is_borrowed=False)))
    assets = Asset.objects.filter(id__in=set(asset_ids), is_marked_sensitive=False)
    assets.filter(is_opened).update(sensitivity=Sensitivity.NORMAL)
    assets.filter(~is_opened, is_hidden).update(sensitivity=Sensitivity.SENSITIVE)
