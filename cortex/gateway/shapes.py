"""What the gateway answers."""

from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, Field

from cortex.assets.models import Asset, AssetVersion, Binding, Projection
from cortex.core.errors import Code, FieldError
from cortex.gateway.params import ProjectionKind

T = TypeVar("T")
IfAny = Annotated[T | None, Field(exclude_if=lambda value: value is None)]


class ArtifactProjection(BaseModel):
    projection_kind: ProjectionKind
    status: Projection.Status
    artifact_id: str
    version_id: str
    blob_id: IfAny[str] = None
    mime_type: IfAny[str] = None
    size_bytes: IfAny[int] = None
    sha256: IfAny[str] = None


class ArtifactRef(BaseModel):
    artifact_id: str
    version_id: str
    display_name: str
    kind: AssetVersion.Kind
    mime_type: str
    size_bytes: IfAny[int] = None
    sha256: IfAny[str] = None
    status: Asset.Status
    preview: IfAny[ArtifactProjection] = None


class ArtifactBinding(BaseModel):
    binding_id: str
    workspace_id: str
    version_id: str
    thread_id: IfAny[str] = None
    turn_id: IfAny[str] = None
    message_id: IfAny[str] = None
    item_id: IfAny[str] = None
    item_index: IfAny[int] = None
    tool_call_id: IfAny[str] = None
    task_id: IfAny[str] = None
    binding_kind: Binding.Kind
    direction: Binding.Direction
    role: IfAny[str] = None
    created_at: int


class ArtifactSummary(BaseModel):
    artifact: ArtifactRef
    workspace_id: str
    primary_thread_id: IfAny[str] = None
    created_by_kind: Asset.CreatorKind
    created_at: int
    updated_at: int
    bindings: list[ArtifactBinding]
    metadata: dict[str, Any]


class ChunkSizes(BaseModel):
    recommended_chunk_size_bytes: int
    max_chunk_size_bytes: int


class UploadCapabilities(ChunkSizes):
    required_for_local_paths: bool
    max_file_size_bytes: int
    max_files_per_turn: int


class DownloadCapabilities(ChunkSizes):
    max_concurrent_downloads: int


class ArtifactCapabilitiesResponse(BaseModel):
    upload: UploadCapabilities
    download: DownloadCapabilities


class ArtifactListResponse(BaseModel):
    items: list[ArtifactSummary]
    next_cursor: str | None


class ArtifactGetResponse(ArtifactSummary):
    pass


class ArtifactDeleteResponse(ArtifactSummary):
    pass


class ArtifactRestoreResponse(ArtifactSummary):
    pass


class ArtifactReadResponse(BaseModel):
    artifact: ArtifactRef
    offset: int
    len: int
    total_size_bytes: int
    sha256: str = Field(description="Of the whole file or projection.")
    content_base64: str
    truncated: bool


class ArtifactBindResponse(BaseModel):
    binding: ArtifactBinding


class ArtifactUploadStartResponse(ChunkSizes):
    upload_id: str
    max_size_bytes: int
    expires_at_unix: int
    next_offset: int


class ArtifactUploadFinishResponse(BaseModel):
    upload_id: str
    artifact: ArtifactRef


class ArtifactUploadAbortResponse(BaseModel):
    upload_id: str
    aborted: bool = True


class ArtifactDownloadStartResponse(ChunkSizes):
    download_id: str
    artifact: ArtifactRef
    file_name: str
    size_bytes: int
    sha256: str
    expires_at_unix: int


class ArtifactDownloadChunkResponse(BaseModel):
    download_id: str
    offset: int
    len: int
    queued: bool = True


class ArtifactDownloadChunkHeader(BaseModel):
    workspace_id: str
    download_id: str
    artifact_id: str
    version_id: str
    offset: int
    len: int
    total_size_bytes: int
    chunk_sha256: str
    final_chunk: bool


class ArtifactDownloadFinishResponse(BaseModel):
    download_id: str
    finished: bool = True


class ArtifactDownloadAbortResponse(BaseModel):
    download_id: str
    aborted: bool = True


class ErrorData(BaseModel):
    code: Code
    details: list[FieldError]
    upload_id: IfAny[str] = None
    next_offset: IfAny[int] = None
    retry_after_seconds: IfAny[int] = None


class Error(BaseModel):
    code: Literal[-32700, -32600, -32601, -32602, -32603, -32000]
    message: str
    data: ErrorData
