"""Facet counts as groups of checkboxes."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from hashlib import sha256

from django.db.models import QuerySet
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from artifacts.facets import Facet, count_facets
from artifacts.filters import ArtifactFilters
from artifacts.models import Artifact, Status
from cortex.accounts.actor import Actor
from cortex.accounts.models import Membership, Principal, Subcortex, Workspace
from cortex.accounts.prepared import prepared_for
from cortex.core.prepared import prepared

SHOWN_AT_FIRST = 7

_CHECKBOX = (
    '<label><input type="checkbox" id="cx-{name}-{slug}" name="{name}" value="{value}"{checked}>'
    '<span class="truncate">{label}</span> <span class="key">{count}</span></label>\n'
)


@dataclass(frozen=True)
class Option:
    name: str
    value: str
    label: str
    count: str
    is_chosen: bool


@dataclass(frozen=True)
class Group:
    name: str
    legend: str
    options: list[Option]
    more: list[Option]

    def checkboxes(self) -> SafeString:
        return mark_safe("".join(map(_checkbox, self.options)))

    def more_checkboxes(self) -> SafeString:
        return mark_safe("".join(map(_checkbox, self.more)))


@lru_cache(maxsize=4096)
def _checkbox(option: Option) -> SafeString:
    """A page has over a hundred, too many for a template."""
    # An element ID that stays the same, by which htmx gives the focus back after an update.
    slug = sha256(option.value.encode()).hexdigest()[:12]
    return format_html(_CHECKBOX, slug=slug, checked=" checked" if option.is_chosen else "", **vars(option))


def facet_groups(filters: ArtifactFilters, workspace: Workspace) -> list[Group]:
    facets = count_facets(filters)
    tags, owners, due = facets["tag"], facets["owner_id"], facets["review_due"]
    subcortexes = _subcortexes(filters.actor, workspace_id=workspace.id)
    # An ID in the address is no reason to name someone: they must own something here, or be a member.
    unmatched = [id for id in owners.chosen if id not in owners.counts]
    people = _people(ids=[*owners.counts, *_members(workspace_id=workspace.id, ids=unmatched)])
    healthy = {"ok": "Healthy"} if "ok" in facets["health"].chosen else {}
    labels = {
        ("health", "Health"): {"attention": "Needs attention"} | healthy,
        ("status", "Status"): dict(Status.choices),
        ("type", "Type"): dict(Artifact.Type.choices),
        ("review_due", "Review"): {"true": "Review due"} | ({"false": "Not due"} if "false" in due.chosen else {}),
        ("subcortex_id", "Subcortex"): _commonest_first(subcortexes, facets["subcortex_id"]),
        ("tag", "Tag"): _commonest_first(((tag, tag) for tag in sorted({*tags.counts, *tags.chosen})), tags),
        ("owner_id", "Owner"): _commonest_first(people, owners),
    }
    groups = [_group(name, legend, facets[name], names) for (name, legend), names in labels.items()]
    return [group for group in groups if group.options]


@prepared_for
def _subcortexes(actor: Actor, *, workspace_id: str) -> QuerySet[Subcortex, tuple[str, str]]:
    rows = Subcortex.objects.visible_to(actor).filter(workspace_id=workspace_id)
    return rows.order_by("name").values_list("id", "name")


@prepared
def _members(*, workspace_id: str, ids: list[str]) -> QuerySet[Membership, str]:
    members = Membership.objects.filter(workspace_id=workspace_id, principal_id__in=ids)
    return members.values_list("principal_id", flat=True)


@prepared
def _people(*, ids: list[str]) -> QuerySet[Principal, tuple[str, str]]:
    return Principal.objects.filter(id__in=ids).order_by("handle").values_list("id", "display_name")


def _commonest_first(labels: Iterable[tuple[str, str]], facet: Facet) -> dict[str, str]:
    return dict(sorted(labels, key=lambda label: -facet.counts.get(label[0], 0)))


def _group(name: str, legend: str, facet: Facet, labels: dict[str, str]) -> Group:
    labels = labels | {value: "Unknown" for value in facet.chosen if value not in labels}
    options = [
        Option(name, value, label, _count(facet, value), value in facet.chosen)
        for value, label in labels.items()
        if value in facet.counts or value in facet.chosen or facet.is_capped
    ]
    first, rest = options[:SHOWN_AT_FIRST], options[SHOWN_AT_FIRST:]
    more = [option for option in rest if not option.is_chosen]
    return Group(name, legend, first + [option for option in rest if option.is_chosen], more)


def _count(facet: Facet, value: str) -> str:
    count = facet.counts.get(value, 0)
    if facet.is_capped:
        return f"{count:,}+" if count else ""
    return f"{count:,}"
