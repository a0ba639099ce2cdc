from datetime import datetime
from enum import StrEnum
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, JsonValue, field_validator, model_validator

MAX_ID_LENGTH = 255


class ArtifactType(StrEnum):
    DOCUMENT = "document"
    DATASET = "dataset"
    CODE = "code"
    IMAGE = "image"
    STRUCTURED = "structured"


class Artifact(BaseModel):
    """Without an `id`, the store chooses one. `size_bytes` and `mime_type` are hints, and are kept as given."""

    # A misspelt field would otherwise be lost in silence.
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    id: str | None = None
    type: ArtifactType
    title: str = Field(min_length=1)
    tenant_id: str = Field(min_length=1)
    inline_content: str | dict[str, JsonValue] | list[JsonValue] | None = None
    storage_url: str | None = Field(default=None, min_length=1)
    metadata: dict[str, JsonValue] | None = None
    mime_type: str | None = None
    size_bytes: int | None = Field(default=None, ge=0)
    schema_url: str | None = None
    created_by_agent_id: str | None = None
    created_at: datetime | None = None

    @field_validator("id")
    @classmethod
    def _require_plain_id(cls, id: str | None) -> str | None:
        if id and not is_plain_id(id):
            raise ValueError(f"An ID has at most {MAX_ID_LENGTH} printable characters, and no space at either end")
        return id

    @model_validator(mode="after")
    def _require_content(self) -> Self:
        if self.inline_content is None and self.storage_url is None:
            raise ValueError("Artifact must have at least one of inline_content or storage_url")
        return self


class ArtifactPart(BaseModel):
    """Refers to a stored artifact in a message. `type` tells it from the other parts in a union."""

    type: Literal["artifact"] = Field(default="artifact", frozen=True)
    artifact_id: str = Field(min_length=1, max_length=MAX_ID_LENGTH)
    title: str | None = None


def is_plain_id(id: str) -> bool:
    """Cortex would tidy any other, and two IDs could become one."""
    return 0 < len(id) <= MAX_ID_LENGTH and id.isprintable() and id == id.strip()
