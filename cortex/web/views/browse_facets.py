"""Facet counts as groups of checkboxes."""

from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256

from artifacts.facets import Facet, count_facets, count_health
from artifacts.filters import ArtifactFilters
from artifacts.models import Artifact, Status
from cortex.accounts.models import Principal, Subcortex, Workspace

SHOWN_AT_FIRST = 7


@dataclass(frozen=True)
class Option:
    value: str
    label: str
    count: str
    is_chosen: bool

    @property
    def slug(self) -> str:
        """For an element ID that stays the same, by which htmx gives the focus back after an update."""
        return sha256(self.value.encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Group:
    name: str
    legend: str
    options: list[Option]
    more: list[Option]


def facet_groups(filters: ArtifactFilters, workspace: Workspace) -> list[Group]:
    facets = count_facets(filters) | {"health": count_health(filters)}
    tags, owners, due = facets["tag"], facets["owner_id"], facets["review_due"]
    subcortexes = Subcortex.objects.visible_to(filters.actor).filter(workspace=workspace).order_by("name")
    # An ID in the address is no reason to name someone: they must own something here, or be a member.
    people = Principal.objects.filter(id__in=owners.counts)
    if unmatched := set(owners.chosen) - set(owners.counts):
        people |= Principal.objects.filter(id__in=unmatched, memberships__workspace=workspace)
    healthy = {"ok": "Healthy"} if "ok" in facets["health"].chosen else {}
    labels = {
        ("health", "Health"): {"attention": "Needs attention"} | healthy,
        ("status", "Status"): dict(Status.choices),
        ("type", "Type"): dict(Artifact.Type.choices),
        ("review_due", "Review"): {"true": "Review due"} | ({"false": "Not due"} if "false" in due.chosen else {}),
        ("subcortex_id", "Subcortex"): _commonest_first(subcortexes.values_list("id", "name"), facets["subcortex_id"]),
        ("tag", "Tag"): _commonest_first(((tag, tag) for tag in sorted({*tags.counts, *tags.chosen})), tags),
        ("owner_id", "Owner"): _commonest_first(people.order_by("handle").values_list("id", "display_name"), owners),
    }
    groups = [_group(name, legend, facets[name], names) for (name, legend), names in labels.items()]
    return [group for group in groups if group.options]


def _commonest_first(labels: Iterable[tuple[str, str]], facet: Facet) -> dict[str, str]:
    return dict(sorted(labels, key=lambda label: -facet.counts.get(label[0], 0)))


def _group(name: str, legend: str, facet: Facet, labels: dict[str, str]) -> Group:
    labels = labels | {value: "Unknown" for value in facet.chosen if value not in labels}
    options = [
        Option(value, label, _count(facet, value), value in facet.chosen)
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
