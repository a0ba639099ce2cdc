from cortex.client.store.models import Artifact
from cortex.client.store.protocol import identified, missing


class InMemoryArtifactRepository:
    """For tests. Each method touches the dictionary once, so tasks and threads can share it without a lock."""

    def __init__(self) -> None:
        self._artifacts: dict[tuple[str, str], Artifact] = {}

    async def store(self, artifact: Artifact) -> str:
        id, copy = identified(artifact)
        self._artifacts[copy.tenant_id, id] = copy
        return id

    async def fetch(self, artifact_id: str, tenant_id: str) -> Artifact | None:
        found = self._artifacts.get((tenant_id, artifact_id))
        return found.model_copy(deep=True) if found else None

    async def delete(self, artifact_id: str, tenant_id: str) -> None:
        if self._artifacts.pop((tenant_id, artifact_id), None) is None:
            raise missing(artifact_id, tenant_id)
