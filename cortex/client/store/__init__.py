"""A place where agents keep what they produce. An "artifact" here is a file in Cortex, not a page of the canon."""

from cortex.client.store.assets import CortexArtifactStore
from cortex.client.store.memory import InMemoryArtifactRepository
from cortex.client.store.models import Artifact, ArtifactPart, ArtifactType
from cortex.client.store.protocol import ArtifactStore

__all__ = [
    "Artifact",
    "ArtifactPart",
    "ArtifactStore",
    "ArtifactType",
    "CortexArtifactStore",
    "InMemoryArtifactRepository",
]
