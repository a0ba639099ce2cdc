"""What the gateway sends unasked."""

from typing import ClassVar

from pydantic import BaseModel

from cortex.gateway.shapes import ArtifactProjection, ArtifactSummary


class Notification(BaseModel):
    method: ClassVar[str]

    workspace_id: str


class ArtifactCreatedNotification(Notification):
    method = "artifact/created"

    artifact: ArtifactSummary


class ArtifactUpdatedNotification(Notification):
    method = "artifact/updated"

    artifact: ArtifactSummary


class ArtifactDeletedNotification(Notification):
    method = "artifact/deleted"

    artifact_id: str


class ThreadArtifactsChangedNotification(Notification):
    method = "thread/artifacts/changed"

    thread_id: str


class ArtifactProjectionUpdatedNotification(Notification):
    method = "artifact/projection/updated"

    artifact_id: str
    projection: ArtifactProjection


class ArtifactUploadChunkAckNotification(Notification):
    method = "artifact/upload/chunk_ack"

    upload_id: str
    offset: int
    len: int
    received_bytes: int
    next_offset: int


class ArtifactUploadProgressNotification(Notification):
    method = "artifact/upload/progress"

    upload_id: str
    received_bytes: int
    total_size_bytes: int


class ArtifactDownloadProgressNotification(Notification):
    method = "artifact/download/progress"

    download_id: str
    sent_bytes: int
    total_size_bytes: int
