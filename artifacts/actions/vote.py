from django.db import transaction
from django.db.models import QuerySet

from artifacts.models import Artifact, Vote
from artifacts.steps.locking import lock_artifact, require_version
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.core.errors import invalid
from cortex.core.prepared import prepared

VALUES = (-1, 0, 1)


@transaction.atomic
def vote(*, actor: Actor, artifact_id: str, value: int, expected_version: int | None = None) -> Artifact:
    """Vote on the latest version, in place of any earlier vote. 0 takes the vote back."""
    artifact = lock_artifact(actor, artifact_id)
    actor.require_tier(artifact.workspace_id, Tier.CONTRIBUTOR)
    require_version(artifact, expected_version)
    if value not in VALUES:
        raise invalid("value", "Choose one of: -1, 0, 1.", "invalid_choice")

    earlier = next(iter(_vote_of(artifact_id=artifact.id, principal_id=actor.id)), None)
    earlier_value = earlier.value if earlier else 0
    earlier_current_value = earlier_value if earlier and earlier.version == artifact.version else 0
    if value == earlier_value == earlier_current_value:
        return artifact
    if earlier:
        earlier.delete()
    if value:
        Vote.objects.create(artifact=artifact, principal_id=actor.id, value=value, version=artifact.version)
    artifact.vote_score += value - earlier_value
    artifact.current_vote_score += value - earlier_current_value
    artifact.save(update_fields=["vote_score", "current_vote_score"])
    actor.record("artifact.voted", artifact, value=value, version=artifact.version)
    return artifact


@prepared
def _vote_of(*, artifact_id: str, principal_id: str) -> QuerySet[Vote]:
    return Vote.objects.filter(artifact_id=artifact_id, principal_id=principal_id)
