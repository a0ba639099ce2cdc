"""The store on Cortex's files: a tenant is a workspace, and an artifact's ID is an asset's `external_id`."""

from asyncio import to_thread
from typing import Any

from cortex.client import lookup
from cortex.client.client import Client
from cortex.client.connection import given
from cortex.client.errors import NOT_FOUND, CortexError
from cortex.client.shapes import Asset
from cortex.client.store.models import Artifact, is_plain_id
from cortex.client.store.protocol import identified, missing

# Cortex tidies names and works out types and sizes, so the caller's own values are kept under this metadata key.
AS_GIVEN = "cortex.client.store"
_KEPT = {
    "title",
    "metadata",
    "mime_type",
    "size_bytes",
    "storage_url",
    "schema_url",
    "created_by_agent_id",
    "created_at",
}
_MAX_FILE_NAME = 255


class CortexArtifactStore:
    """`tenant_id` is a workspace's ID or slug. The calls run in threads, so they don't hold up the event loop."""

    def __init__(self, client: Client) -> None:
        self._client = client

    async def store(self, artifact: Artifact) -> str:
        id, copy = identified(artifact)
        await to_thread(self._store, copy)
        return id

    async def fetch(self, artifact_id: str, tenant_id: str) -> Artifact | None:
        asset: Asset | None = await to_thread(self._call, "GET", artifact_id, tenant_id)
        return None if asset is None else self._artifact(asset, tenant_id)

    async def delete(self, artifact_id: str, tenant_id: str) -> None:
        if await to_thread(self._call, "DELETE", artifact_id, tenant_id) is None:
            raise missing(artifact_id, tenant_id)

    def _store(self, artifact: Artifact) -> None:
        body = given(
            workspace_id=lookup.workspace_id(self._client, artifact.tenant_id),
            external_id=artifact.id,
            file_name=artifact.title.strip()[:_MAX_FILE_NAME] or "untitled",
            category=artifact.type,
            inline_content=artifact.inline_content,
            storage_url=artifact.storage_url,
            schema_url=artifact.schema_url,
            byte_length=artifact.size_bytes if artifact.inline_content is None else None,
            metadata={AS_GIVEN: artifact.model_dump(mode="json", include=_KEPT)},
        )
        try:
            self._client.request("POST", "/assets", json=body | given(media_type=artifact.mime_type))
        except CortexError as error:
            if [detail["field"] for detail in error.details] != ["media_type"]:
                raise
            # The hint doesn't fit the bytes, as with a PNG written in base64. Cortex files them as what they are.
            self._client.request("POST", "/assets", json=body)

    def _call(self, method: str, artifact_id: str, tenant_id: str) -> Any:
        """None if there is no such asset."""
        if not (tenant_id and is_plain_id(artifact_id)):  # An empty filter would match everything.
            return None
        try:
            workspace_id = lookup.workspace_id(self._client, tenant_id)
            for row in self._client.pages("/assets", workspace_id=workspace_id, external_id=artifact_id):
                return self._client.request(method, f"/assets/{row['id']}")
        except CortexError as error:
            if error.code != NOT_FOUND:
                raise
        return None

    def _artifact(self, asset: Asset, tenant_id: str) -> Artifact:
        if asset["status"] == "quarantined":
            raise CortexError(f"The stored bytes of {asset['id']} are damaged.", code="ASSET_INTEGRITY_MISMATCH")
        fields = asset["metadata"].get(AS_GIVEN) or {  # Otherwise it was uploaded in another way.
            "title": asset["file_name"],
            "metadata": asset["metadata"],
            "mime_type": asset["media_type"],
            "size_bytes": asset["byte_length"],
            "storage_url": asset["storage_url"],
            "schema_url": asset["schema_url"],
            "created_at": asset["created_at"],
        }
        if asset["inline_content"] is None and not fields.get("storage_url"):
            fields["storage_url"] = f"{self._client.url}{asset['raw_url']}"
        identity = {"id": asset["external_id"], "tenant_id": tenant_id, "type": asset["category"]}
        return Artifact.model_validate({**fields, **identity, "inline_content": asset["inline_content"]})
