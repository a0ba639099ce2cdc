"""The artifacts that supersession joins to one another: a tree, since each has at most one successor."""

from dataclasses import dataclass

from artifacts.models import Artifact
from cortex.accounts.actor import Actor

MAX_RELATIVES = 20

# Nearest first. PostgreSQL stops recursing once the limit is reached.
_NEAREST = """
    WITH RECURSIVE family AS (
        SELECT id, superseded_by_id FROM artifacts_artifact WHERE id = %s
        UNION
        SELECT near.id, near.superseded_by_id FROM family, LATERAL (
            SELECT id, superseded_by_id FROM artifacts_artifact WHERE id = family.superseded_by_id
            UNION ALL
            SELECT id, superseded_by_id FROM artifacts_artifact WHERE superseded_by_id = family.id
        ) AS near
    )
    SELECT id, workspace_id, sensitivity, type, number, title, status, resolution, superseded_by_id, superseded_at
    FROM (SELECT id FROM family LIMIT %s) AS nearest
    JOIN artifacts_artifact USING (id)
    ORDER BY array_position(ARRAY(SELECT id FROM family LIMIT %s), id)
"""


@dataclass(frozen=True)
class Relative:
    """`artifact` is None where the reader may not see it."""

    artifact: Artifact | None
    predecessors: list["Relative"]


@dataclass(frozen=True)
class Lineage:
    newest: Relative
    is_partial: bool


def lineage_of(actor: Actor, artifact: Artifact) -> Lineage:
    found = list(Artifact.objects.raw(_NEAREST, [artifact.id, MAX_RELATIVES + 1, MAX_RELATIVES + 1]))
    kept = {row.id: row for row in found[:MAX_RELATIVES]}

    def relative(row: Artifact) -> Relative:
        earlier = [other for other in kept.values() if other.superseded_by_id == row.id]
        earlier.sort(key=lambda other: (other.superseded_at or other.created_at, other.id))
        return Relative(row if actor.can_see(row) else None, [relative(other) for other in earlier])

    newest = next(row for row in kept.values() if row.superseded_by_id not in kept)
    return Lineage(relative(newest), is_partial=len(found) > len(kept))
