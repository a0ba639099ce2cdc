import unicodedata
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import Q, QuerySet
from django_filters import CharFilter

from cortex.accounts.actor import Actor
from cortex.assets.media.names import normalise
from cortex.assets.models import Asset, AssetVersion, Binding
from cortex.core.filters import AnyOf, Filters, YesOrNo
from cortex.core.sensitivity import Sensitivity

_TRASHED = Q(trashed_at__isnull=False)
_DAMAGED = Q(current_version__blob__damaged_at__isnull=False)
_BY_STATUS: dict[str, Q] = {
    Asset.Status.READY: ~_TRASHED & ~_DAMAGED,
    Asset.Status.QUARANTINED: ~_TRASHED & _DAMAGED,
    Asset.Status.DELETED: _TRASHED,
}


class AssetFilters(Filters):
    """A filter by use looks only at uses that the actor may see, or it would show what a sensitive text holds."""

    query = CharFilter(
        method="matching", max_length=500, help_text="Part of the ID, file name, media type, digest or derivation ID."
    )
    workspace_id = AnyOf()
    created_by_id = AnyOf()
    created_by_kind = AnyOf(choices=Asset.CreatorKind.choices)
    sensitivity = AnyOf(choices=Sensitivity.choices)
    kind = AnyOf("current_version__kind", choices=AssetVersion.Kind.choices)
    category = AnyOf("current_version__category", choices=AssetVersion.Category.choices)
    media_type = AnyOf("current_version__media_type", method="of_type")
    sha256 = AnyOf("current_version__blob__sha256", method="in_lower_case")
    external_id = CharFilter(help_text="Exactly this one.")
    artifact_id = AnyOf("parent_id", method="used_by")
    thread_id = AnyOf("parent_id", method="used_by")
    observation_id = AnyOf("parent_id", method="used_by")
    comment_id = AnyOf("owner_id", method="used_by")
    turn_id = CharFilter(method="used_by", help_text="Exactly this one.")
    status = AnyOf(method="with_status", choices=Asset.Status.choices)
    trashed = YesOrNo(method="in_trash", help_text="The trash is left out unless asked for.")

    def __init__(self, data: Any, queryset: QuerySet[Asset], *, actor: Actor) -> None:
        super().__init__(data, queryset)
        self._uses = Binding.objects.visible_to(actor)

    def filter_queryset(self, queryset: QuerySet[Asset]) -> QuerySet[Asset]:
        asked = self.form.cleaned_data
        rows: QuerySet[Asset] = super().filter_queryset(queryset)
        return rows if asked["trashed"] or asked["status"] else rows.exclude(_TRASHED)

    def matching(self, rows: QuerySet[Asset], name: str, value: str) -> QuerySet[Asset]:
        text = unicodedata.normalize("NFC", value)
        derivations = self._uses.filter(kind=Binding.Kind.DERIVED_FROM, id__icontains=text)
        columns = ("id", "current_version__file_name", "current_version__media_type", "current_version__blob__sha256")
        anywhere = reduce(or_, (Q(**{f"{column}__icontains": text}) for column in columns))
        return rows.filter(anywhere | Q(id__in=derivations.values("asset_id")))

    def in_lower_case(self, rows: QuerySet[Asset], name: str, values: list[str]) -> QuerySet[Asset]:
        return rows.filter(**{f"{name}__in": [value.lower() for value in values]})

    def of_type(self, rows: QuerySet[Asset], name: str, values: list[str]) -> QuerySet[Asset]:
        return rows.filter(**{f"{name}__in": [normalise(value, suffix="") for value in values]})

    def used_by(self, rows: QuerySet[Asset], name: str, value: str | list[str]) -> QuerySet[Asset]:
        uses = self._uses.filter(**{f"{name}__in": value if isinstance(value, list) else [value]})
        return rows.filter(id__in=uses.values("asset_id"))

    def with_status(self, rows: QuerySet[Asset], name: str, values: list[str]) -> QuerySet[Asset]:
        return rows.filter(reduce(or_, (_BY_STATUS.get(value, Q(id__in=[])) for value in values)))

    def in_trash(self, rows: QuerySet[Asset], name: str, value: bool) -> QuerySet[Asset]:
        return rows.filter(_TRASHED if value else ~_TRASHED)
