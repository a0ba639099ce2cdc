"""What uses a file, named only as far as the reader may see."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Exists, OuterRef

from artifacts.models import Artifact
from artifacts.references import Reference, visible_targets
from cortex.accounts.actor import Actor
from cortex.assets.models import Asset, Binding
from cortex.discussions.models import Thread

NAMED_IN_A_LIST = 3
NAMED_ON_A_PAGE = 50

_WAYS = {
    Binding.Domain.ARTIFACT_VERSION: "in its text",
    Binding.Domain.EVIDENCE: "as evidence",
    Binding.Domain.ACCEPTANCE: "in an acceptance",
    Binding.Domain.VERIFICATION: "in a verification",
    Binding.Domain.THREAD: "in its opening post",
    Binding.Domain.COMMENT: "in a comment",
    Binding.Domain.OBSERVATION: "attached",
}


@dataclass(frozen=True)
class User:
    """An artifact, thread or observation."""

    address: str
    name: str


def users_in_brief(actor: Actor, workspace_id: str, assets: Sequence[Asset]) -> dict[str, dict[str, Any]]:
    """For a list: each file's first few users, by its ID."""
    uses = Binding.objects.filter(asset=OuterRef("id"))
    parents = uses.visible_to(actor).exclude(parent_id="").order_by("parent_id").values("parent_id").distinct()
    rows = Asset.objects.filter(id__in=[asset.id for asset in assets]).values_list(
        "id", ArraySubquery(parents[: NAMED_IN_A_LIST + 1]), Exists(uses)
    )
    users = _users(actor, workspace_id, (parent_id for _, parent_ids, _ in rows for parent_id in parent_ids))
    return {
        id: {
            "named": list(dict.fromkeys(users[each] for each in parent_ids[:NAMED_IN_A_LIST] if each in users)),
            "has_more": len(parent_ids) > NAMED_IN_A_LIST,
            "is_used": is_used,
        }
        for id, parent_ids, is_used in rows
    }


def uses_of(actor: Actor, asset: Asset) -> dict[str, Any]:
    """The context of files/uses.html."""
    visible = asset.bindings.visible_to(actor).exclude(parent_id="")
    columns = ("parent_id", "domain", "version__number", "is_hard")
    rows = list(visible.order_by("-is_hard", *columns).values_list(*columns).distinct()[: NAMED_ON_A_PAGE + 1])
    users = _users(actor, asset.workspace_id, (row[0] for row in rows))
    return {
        "named": [
            {"user": users[parent_id], "way": _WAYS.get(domain, ""), "number": number, "is_hard": is_hard}
            for parent_id, domain, number, is_hard in rows[:NAMED_ON_A_PAGE]
            if parent_id in users
        ],
        "has_more": len(rows) > NAMED_ON_A_PAGE,
        "unnamed_count": asset.bindings.exclude(id__in=visible.values("id")).count(),
    }


def _users(actor: Actor, workspace_id: str, parent_ids: Iterable[str]) -> dict[str, User]:
    targets = {
        id: row for (_, id), row in visible_targets(actor, workspace_id, map(Reference.parse, parent_ids)).items()
    }
    # A review thread is known by its artifact.
    reviews = {id: row.artifact_id for id, row in targets.items() if isinstance(row, Thread) and row.artifact_id}
    reviewed = Artifact.objects.visible_to(actor).in_bulk(reviews.values())
    rows = {id: reviewed.get(reviews.get(id, ""), row) for id, row in targets.items()}
    return {
        id: User(row.get_absolute_url(), f"{row.key} {row.title}" if isinstance(row, Artifact) else row.title)
        for id, row in rows.items()
    }
