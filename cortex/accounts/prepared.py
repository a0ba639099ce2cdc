"""Prepared queries that start from an actor."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from django.db.models import QuerySet

from cortex.accounts.actor import Actor, Rights
from cortex.accounts.models import Membership, Principal, Workspace
from cortex.core.prepared import prepared

P = ParamSpec("P")
RowT = TypeVar("RowT")


def prepared_for(
    build: Callable[Concatenate[Actor, P], QuerySet[Any, RowT]],
) -> Callable[Concatenate[Actor, P], list[RowT]]:
    """`@prepared`, compiled once for all who have the same rights.

    `build` gets a stand-in made from those rights alone, so nothing else about one actor can reach another's query.
    """

    @prepared
    def query(rights: Rights, *shape: Any, actor_id: str, **values: Any) -> QuerySet[Any, RowT]:
        return build(_stand_in(rights, actor_id), *shape, **values)

    @wraps(build)
    def rows(actor: Actor, /, *shape: P.args, **values: P.kwargs) -> list[RowT]:
        return query(actor.rights, *shape, actor_id=actor.id, **values)

    return rows


def _stand_in(rights: Rights, actor_id: str) -> Actor:
    memberships = {
        id: Membership(workspace=Workspace(id=id, time_zone=time_zone), tier=tier, has_clearance=has_clearance)
        for id, tier, has_clearance, time_zone, _ in rights.memberships
    }
    return Actor(Principal(id=actor_id, kind=rights.kind), memberships)
