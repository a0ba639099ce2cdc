"""Following supersession to its end."""

from collections.abc import Iterable

from django.db.models import QuerySet
from django.db.models.expressions import RawSQL

from artifacts.models import Artifact
from cortex.accounts.actor import Actor
from cortex.accounts.prepared import prepared_for

# UNION drops a row that it has seen, so the walk would end even on a cycle. Without the array, the planner
# expects hundreds of links and reads every artifact. If it could see how many IDs there are, it would plan each call.
_CHAINS = """
    WITH RECURSIVE chain (id, next_id) AS (
        SELECT id, superseded_by_id FROM artifacts_artifact WHERE id = ANY((SELECT %s::text[])::text[])
        UNION
        SELECT link.id, link.superseded_by_id FROM artifacts_artifact link JOIN chain ON link.id = chain.next_id
    )
    SELECT unnest(ARRAY(SELECT id FROM chain))
"""


def final_successors(actor: Actor, artifacts: Iterable[Artifact]) -> dict[str, Artifact]:
    """What replaced each superseded artifact in the end, by the superseded one's ID, in one query.

    A chain stops before the first link that the actor may not see. An artifact whose own successor is hidden has
    no entry, and a result that is itself superseded has a hidden successor.
    """
    next_ids = {artifact.id: artifact.superseded_by_id for artifact in artifacts if artifact.superseded_by_id}
    if not next_ids:
        return {}
    visible = {link.id: link for link in _links(actor, first_ids=list(next_ids.values()))}
    return {id: _end_of_chain(visible[next_id], visible) for id, next_id in next_ids.items() if next_id in visible}


@prepared_for
def _links(actor: Actor, *, first_ids: list[str]) -> QuerySet[Artifact]:
    return Artifact.objects.visible_to(actor).filter(id__in=RawSQL(_CHAINS, [first_ids]))


def _end_of_chain(link: Artifact, visible: dict[str, Artifact]) -> Artifact:
    passed = {link.id}
    while (next_id := link.superseded_by_id) in visible and next_id not in passed:
        passed.add(next_id)
        link = visible[next_id]
    return link
