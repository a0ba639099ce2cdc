"""A steward's housekeeping, which changes neither text nor status."""

from django.db import transaction

from artifacts.models import Artifact
from artifacts.steps.locking import lock_artifact, require_version, store
from artifacts.steps.ownership import require_fit_owner
from cortex.accounts.actor import Actor
from cortex.accounts.models import Workspace
from cortex.accounts.models.principal import SYSTEM_ID
from cortex.accounts.selectors import first_admin_of
from cortex.core.changes import assign
from cortex.core.errors import forbidden


@transaction.atomic
def set_pinned(*, actor: Actor, artifact_id: str, is_pinned: bool, expected_version: int | None = None) -> Artifact:
    artifact = lock_artifact(actor, artifact_id)
    actor.require_steward(artifact.workspace_id)
    require_version(artifact, expected_version)
    if assign(artifact, is_pinned=is_pinned):
        store(artifact)
        actor.record("artifact.pinned" if is_pinned else "artifact.unpinned", artifact)
    return artifact


@transaction.atomic
def reassign(*, actor: Actor, artifact_id: str, owner_id: str, expected_version: int | None = None) -> Artifact:
    artifact = lock_artifact(actor, artifact_id)
    actor.require_steward(artifact.workspace_id)
    require_version(artifact, expected_version)
    if assign(artifact, owner_id=owner_id):
        require_fit_owner(artifact)
        store(artifact)
        actor.record("artifact.reassigned", artifact, owner_id=owner_id)
    return artifact


@transaction.atomic
def hand_over_unowned(*, actor: Actor) -> None:
    """Give what was imported before a workspace had an admin to its first admin."""
    if not actor.is_system:
        raise forbidden("Only the operator may do this.")
    unowned = Artifact.objects.filter(owner_id=SYSTEM_ID)
    for workspace in Workspace.objects.filter(id__in=unowned.values("workspace_id")):
        if admin := first_admin_of(workspace):
            artifacts = list(unowned.filter(workspace=workspace).only("workspace_id").locked())
            unowned.filter(workspace=workspace).update(owner=admin)
            for artifact in artifacts:
                actor.record("artifact.reassigned", artifact, owner_id=admin.id, imported=True)
