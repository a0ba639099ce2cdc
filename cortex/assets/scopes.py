"""What a key needs in order to write files, whichever way it comes in."""

from collections.abc import Mapping

from cortex.accounts.actor import Actor
from cortex.accounts.models import Scope

ANY_WRITE = (Scope.WRITE_OBSERVATIONS, Scope.WRITE_THREADS, Scope.WRITE_ARTIFACTS)

_SCOPE_BY_TARGET = {
    "artifact_id": Scope.WRITE_ARTIFACTS,
    "thread_id": Scope.WRITE_THREADS,
    "comment_id": Scope.WRITE_THREADS,
    "observation_id": Scope.WRITE_OBSERVATIONS,
}


def require_target_scopes(actor: Actor, targets: Mapping[str, object]) -> None:
    """Attaching a file needs the scope that writes its target."""
    for target, scope in _SCOPE_BY_TARGET.items():
        if targets.get(target):
            actor.require_scope(scope)
