"""One person's view of a workspace: what needs them, and the canon to start from."""

from dataclasses import dataclass

from django.db.models import OuterRef, QuerySet, Subquery

from artifacts.attention import NEEDS, outdated_readings
from artifacts.listing import Listed, list_rows, listed
from artifacts.models import Artifact, Reading, Status
from cortex.accounts.actor import Actor
from cortex.accounts.prepared import prepared_for
from cortex.core.subqueries import id_among

SHORTLIST = 5
MAX_PINNED = 60

# Whatever has waited longest comes first; one's own work and news come newest first.
_ORDERS = {"decision": "updated_at", "vote": "updated_at", "review": "review_by_date"}


@dataclass(frozen=True)
class Shortlist:
    entries: list[Listed]
    has_more: bool


def overview(actor: Actor, workspace_id: str) -> dict[str, Shortlist]:
    """A list for each of `NEEDS`, and "pinned". Where nothing is pinned, "recent" has what is newest in force."""
    limits = dict.fromkeys([*NEEDS, "recent"], SHORTLIST) | {"pinned": MAX_PINNED}
    found = {name: _list(actor, workspace_id, name, limits[name] + 1) for name in (*NEEDS, "pinned")}
    if not found["pinned"]:
        found["recent"] = _list(actor, workspace_id, "recent", SHORTLIST + 1)

    shown = [artifact for name, artifacts in found.items() for artifact in artifacts[: limits[name]]]
    # By identity, since one artifact may be on several lists with different annotations.
    entries = {id(entry.artifact): entry for entry in listed(actor, shown)}
    return {
        name: Shortlist([entries[id(row)] for row in artifacts if id(row) in entries], len(artifacts) > limits[name])
        for name, artifacts in found.items()
    }


@prepared_for
def _list(actor: Actor, workspace_id: str, name: str, size: int) -> QuerySet[Artifact]:
    rows = list_rows().visible_to(actor).filter(workspace_id=workspace_id)
    if name == "pinned":
        return rows.filter(is_pinned=True).order_by("subcortex__name", "subcortex_id", "type", "number")[:size]
    if name == "recent":
        return rows.filter(status=Status.ACCEPTED).order_by("-updated_at")[:size]
    if name == "reading":
        newest = outdated_readings(actor, rows).order_by("-overtaken_at", "artifact_id").values("artifact_id")[:size]
        reading = Reading.objects.filter(artifact=OuterRef("id"), principal_id=actor.id)
        rows = rows.filter(id_among(newest)).order_by(Subquery(reading.values("overtaken_at")).desc(), "id")
        return rows.annotate(read_version=Subquery(reading.values("version")))
    return rows.filter(NEEDS[name](actor)).order_by(_ORDERS.get(name, "-updated_at"), "id")[:size]
