from typing import Protocol, runtime_checkable
from uuid import uuid4

from cortex.client.store.models import Artifact


@runtime_checkable
class ArtifactStore(Protocol):
    """Each tenant has IDs of its own. Another tenant's artifact looks like a missing one."""

    async def store(self, artifact: Artifact) -> str:
        """Return its ID, a new UUID if it had none. An ID that the tenant has already is overwritten."""

    async def fetch(self, artifact_id: str, tenant_id: str) -> Artifact | None:
        """Return a copy, which the caller may change."""

    async def delete(self, artifact_id: str, tenant_id: str) -> None:
        """Raise ValueError if the tenant has no such artifact."""


def identified(artifact: Artifact) -> tuple[str, Artifact]:
    """A deep copy with an ID. It is validated anew, since its owner may have changed it."""
    id = artifact.id or str(uuid4())
    return id, Artifact.model_validate({**dict(artifact), "id": id}).model_copy(deep=True)


def missing(artifact_id: str, tenant_id: str) -> ValueError:
    return ValueError(f"Artifact {artifact_id} not found for tenant {tenant_id}")
