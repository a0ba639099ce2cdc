"""What a client sends. These definitions validate it, and are published as its schemas."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from cortex.assets import limits
from cortex.assets.models import AssetVersion, Binding
from cortex.core.errors import FieldError, Invalid
from cortex.core.ids import MAX_ID_LENGTH
from cortex.core.pagination import MAX_LIMIT
from cortex.core.sensitivity import Sensitivity

MAX_FAULTS_NAMED = 10

Id = Annotated[str, Field(max_length=MAX_ID_LENGTH, pattern=r"^[A-Za-z0-9_-]+$")]
Label = Annotated[str, Field(min_length=1, max_length=limits.LABEL.maximum, pattern=r"^[^\x00]*$")]
Sha256 = Annotated[str, Field(pattern=r"^[0-9a-fA-F]{64}$")]
Count = Annotated[int, Field(ge=0, le=2**53)]
Positive = Annotated[int, Field(ge=1, le=2**53)]
ProjectionKind = Literal["plain_text", "thumbnail", "json_summary", "pdf_text"]


class Params(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", frozen=True)

    workspace_id: Id

    @classmethod
    def parse(cls, text: bytes, *, name: str) -> Self:
        try:
            return cls.model_validate_json(text)
        except ValidationError as error:
            faults = error.errors()[:MAX_FAULTS_NAMED]
        raise Invalid(*(FieldError(".".join(map(str, f["loc"])) or name, f["type"], f"{f['msg']}.") for f in faults))


class ArtifactCapabilitiesParams(Params):
    pass


class ArtifactListParams(Params):
    thread_id: Id | None = None
    turn_id: Label | None = None
    message_id: Id | None = None
    kind: AssetVersion.Kind | None = None
    include_deleted: bool | None = None
    limit: Positive | None = Field(None, description=f"A page has at most {MAX_LIMIT} items.")
    cursor: Annotated[str, Field(max_length=500)] | None = None


class ArtifactListForThreadParams(ArtifactListParams):
    thread_id: Id


class ArtifactListForTurnParams(ArtifactListParams):
    turn_id: Label


class ArtifactListForMessageParams(ArtifactListParams):
    message_id: Id


class AboutArtifact(Params):
    artifact_id: Id


class AboutVersion(AboutArtifact):
    version_id: Id | None = Field(None, description="By default, the current version.")


class ArtifactGetParams(AboutVersion):
    pass


class ArtifactReadParams(AboutVersion):
    projection_kind: ProjectionKind | None = None
    offset: Count | None = None
    max_bytes: Positive | None = None


class ArtifactBindParams(AboutVersion):
    thread_id: Id | None = None
    turn_id: Label | None = None
    message_id: Id | None = None
    item_id: Label | None = None
    item_index: Count | None = None
    tool_call_id: Label | None = None
    task_id: Label | None = None
    binding_kind: Binding.Kind = Binding.Kind.MANUAL_ATTACH
    direction: Binding.Direction = Binding.Direction.INPUT
    role: Annotated[str, Field(max_length=limits.ROLE.maximum)] | None = None


class ArtifactDeleteParams(AboutArtifact):
    pass


class ArtifactRestoreParams(AboutArtifact):
    pass


class ArtifactUploadStartParams(Params):
    file_name: str
    size_bytes: Count
    sha256: Sha256 | None = None
    mime_type: Annotated[str, Field(max_length=limits.MEDIA_TYPE.maximum)] | None = None
    thread_id: Id | None = None
    planned_turn_id: Label | None = None
    client_attachment_id: Label | None = None
    source_kind: Label | None = None
    sensitivity: Sensitivity = Sensitivity.NORMAL


class AboutUpload(Params):
    upload_id: Id


class ArtifactUploadChunkHeader(AboutUpload):
    offset: Count
    len: Count
    chunk_sha256: Sha256 | None = None


class ArtifactUploadFinishParams(AboutUpload):
    pass


class ArtifactUploadAbortParams(AboutUpload):
    pass


class ArtifactDownloadStartParams(AboutVersion):
    preferred_chunk_size_bytes: Positive | None = None


class AboutDownload(Params):
    download_id: Id


class ArtifactDownloadChunkParams(AboutDownload):
    offset: Count
    len: Annotated[int, Field(ge=0, le=limits.MAX_CHUNK_BYTES)]


class ArtifactDownloadFinishParams(AboutDownload):
    pass


class ArtifactDownloadAbortParams(AboutDownload):
    pass
