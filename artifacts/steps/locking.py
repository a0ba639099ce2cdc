"""Locks are always taken in this order: the workspace's supersession lock, artifacts, threads."""

from artifacts.models import Artifact, Status
from artifacts.selectors import fetch_artifact
from cortex.accounts.actor import Actor
from cortex.accounts.visibility import ContentQuerySet
from cortex.core.errors import Code, DomainError
from cortex.core.locks import hold_lock


def lock_artifact(actor: Actor, artifact_id: str) -> Artifact:
    return fetch_artifact(actor, artifact_id, _locked)


def _locked(actor: Actor) -> ContentQuerySet[Artifact]:
    # No joins here: after waiting for a lock, PostgreSQL would match the new row against the old joined rows.
    return Artifact.objects.locked()


def lock_supersession(workspace_id: str) -> None:
    """Only its holder locks a second artifact or changes who replaces whom, so neither deadlocks nor cycles form."""
    hold_lock("supersession", workspace_id)


def lock_artifact_and_supersession(actor: Actor, artifact_id: str) -> Artifact:
    lock_supersession(fetch_artifact(actor, artifact_id).workspace_id)
    return lock_artifact(actor, artifact_id)


def require_version(artifact: Artifact, expected_version: int | None) -> None:
    if expected_version is not None and expected_version != artifact.version:
        message = f"{artifact.key} is now at version {artifact.version}, not {expected_version}."
        raise DomainError(Code.CONFLICT_VERSION, message, field="expected_version")


def store(artifact: Artifact) -> None:
    """Save a change to a locked artifact, along with what follows from it."""
    artifact.has_pending_revision = (
        artifact.status == Status.ACCEPTED
        and artifact.accepted_version_id != artifact.latest_version_id
        and artifact.canonical_version.sha256 != artifact.latest_version.sha256
    )
    artifact.updated_at = artifact.moment
    artifact.save()
