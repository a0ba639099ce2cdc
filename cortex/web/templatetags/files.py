from collections.abc import Sequence
from typing import Any

from django import template

from artifacts.selectors import Evidence
from cortex.assets.bindings import used_by
from cortex.assets.models import Asset, AssetVersion
from cortex.web.files.glimpses import Glimpse, glimpses_of

register = template.Library()


@register.filter
def with_glimpses(evidence: Sequence[Evidence]) -> list[tuple[Evidence, Glimpse | None]]:
    """Each piece, with the version that it pins if it is a file. One query, or none if there is no file."""
    pins = {item.link.id: item.file for item in evidence if item.file and _is_readable(item)}
    glimpses = glimpses_of(pins.values()) if pins else {}
    by_link = {link_id: glimpses[version.id] for link_id, version in pins.items()}
    return [(item, by_link.get(item.link.id)) for item in evidence]


@register.simple_tag(takes_context=True)
def files_of(context: Any, owner_id: str) -> list[Glimpse]:
    """The files attached to something that the reader may see."""
    visible = Asset.objects.visible_to(context["actor"])
    versions = AssetVersion.objects.filter(id__in=used_by(owner_id).values("version_id"), asset__in=visible)
    return list(glimpses_of(versions.select_related("blob").order_by("id")).values())


def _is_readable(item: Evidence) -> bool:
    """A page about the past lists removed links, which no longer keep a trashed file open."""
    return not (item.link.removed_at and isinstance(item.target, Asset) and item.target.trashed_at)
