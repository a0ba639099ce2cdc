"""Resumable uploads by tus 1.0."""

from datetime import datetime
from typing import Any, TypedDict

from django.http import HttpRequest, HttpResponse
from rest_framework.request import Request

from cortex.accounts.models import Scope
from cortex.api import fields, tus
from cortex.api.body import body_blocks
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import WithHeaders, failure
from cortex.api.file_body import from_strings
from cortex.api.resources.asset_base import AssetFields, described, workspace_for
from cortex.assets import models
from cortex.assets.actions.stream import append_stream, append_whole
from cortex.assets.actions.uploads import abort_upload, own_upload, require_offset, start_upload
from cortex.assets.scopes import ANY_WRITE
from cortex.assets.staging import blocks_of, stage
from cortex.core.errors import Code, DomainError

_VERSION = {"Tus-Resumable": f"Must be `{tus.VERSION}`."}
_WRONG_VERSION = {412: "Tus-Resumable is missing or names another version."}


class Upload(TypedDict):
    """`asset_id` is set once the last byte has arrived."""

    id: str
    workspace_id: str
    offset: int
    byte_length: int
    asset_id: str | None
    expires_at: datetime


def _shape(row: models.Upload) -> Upload:
    return {
        "id": row.id,
        "workspace_id": row.workspace_id,
        "offset": row.received,
        "byte_length": row.size,
        "asset_id": row.asset_id or None,
        "expires_at": row.expires_at,
    }


class TusEndpoint(Endpoint):
    http_method_names = [*Endpoint.http_method_names, "options"]

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        # The protocol's way round a proxy that lets neither PATCH nor DELETE through.
        override = request.headers.get("X-HTTP-Method-Override", "").upper()
        if request.method == "POST" and override in ("PATCH", "DELETE"):
            request.method = override
        return super().dispatch(request, *args, **kwargs)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        if request.method != "OPTIONS":  # Clients ask what is offered before they send a key.
            super().initial(request, *args, **kwargs)

    def options(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return HttpResponse(status=204, headers=tus.offered())

    def handle_exception(self, exc: Exception) -> Any:
        return failure(exc, exc.status) if isinstance(exc, tus.Refusal) else super().handle_exception(exc)

    @property
    def default_response_headers(self) -> dict[str, str]:
        return super().default_response_headers | {"Tus-Resumable": tus.VERSION, "Tus-Version": tus.VERSION}


class Uploads(TusEndpoint):
    @operation(
        "startUpload",
        *ANY_WRITE,
        status=201,
        headers={
            **_VERSION,
            "Upload-Length": "The file's size in bytes.",
            "Upload-Metadata": "The fields of a new asset, such as `filename`, `filetype` and `workspace_id`.",
        },
        other_statuses=_WRONG_VERSION,
    )
    def post(self) -> WithHeaders[Upload]:
        """Start a resumable upload by tus 1.0.

        Send the bytes to the address in `Location`. OPTIONS here lists the extensions and the limit.
        """
        tus.require_version(self.request)
        size = tus.number(self.request, "Upload-Length")
        header = self.request.headers.get("Upload-Metadata", "")
        values = fields.validated(AssetFields, {"file_name": "untitled", **from_strings(tus.parse_metadata(header))})
        upload = start_upload(
            actor=self.actor,
            workspace_id=workspace_for(self.actor, values.pop("workspace_id", None)),
            sha256=values.pop("sha256", ""),
            description=described(None, **values),
            size=size,
            context={"tus_metadata": header},
        )
        if not size:  # No PATCH will follow.
            upload = append_whole(actor=self.actor, upload_id=upload.id, offset=0, blocks=[])
        return WithHeaders(_shape(upload), {"Location": f"/api/v2/assets/uploads/{upload.id}", **tus.progress(upload)})


class OneUpload(TusEndpoint):
    @property
    def is_piece(self) -> bool:
        return self.request.method == "PATCH"

    @operation("getUpload", Scope.READ)
    def get(self, upload_id: str) -> Upload:
        """Read how far your upload is, and which asset it became.

        HEAD says the same in `Upload-Offset` and `Cortex-Asset-Id`, to a key with any write scope.
        """
        return _shape(own_upload(self.actor, upload_id))

    @operation("probeUpload", *ANY_WRITE)
    def head(self, upload_id: str) -> HttpResponse:
        tus.require_version(self.request)
        upload = own_upload(self.actor, upload_id)
        response = HttpResponse(headers=tus.progress(upload))
        if metadata := upload.context.get("tus_metadata"):
            response["Upload-Metadata"] = metadata
        return response

    @operation(
        "continueUpload",
        *ANY_WRITE,
        streams=tus.CONTENT_TYPE,
        headers={
            **_VERSION,
            "Upload-Offset": "Where these bytes belong, which must be where the upload stands.",
            "Upload-Checksum": "An algorithm and the base64 digest of these bytes.",
        },
        other_statuses={**_WRONG_VERSION, 415: "The Content-Type is wrong.", 460: "The checksum doesn't match."},
    )
    def patch(self, upload_id: str) -> WithHeaders[None]:
        """Send the next bytes. The answer to the last has the asset's ID in `Cortex-Asset-Id`."""
        request = self.request._request
        tus.require_version(request)
        if request.content_type != tus.CONTENT_TYPE:
            raise tus.Refusal(415, "Content-Type", f"Send the bytes as {tus.CONTENT_TYPE}.")
        offset = tus.number(request, "Upload-Offset")
        upload = own_upload(self.actor, upload_id)
        require_offset(upload, offset)
        room = upload.size - offset
        too_large = DomainError(Code.CONTENT_TOO_LARGE, f"This upload lacks only {room:,} bytes.", field="body")
        blocks = body_blocks(request, room, too_large)
        if checksum := request.headers.get("Upload-Checksum"):
            with stage(tus.checked(blocks, checksum), max_bytes=room) as staged, staged.path.open("rb") as file:
                upload = append_whole(actor=self.actor, upload_id=upload_id, offset=offset, blocks=blocks_of(file))
        else:
            upload = append_stream(actor=self.actor, upload_id=upload_id, offset=offset, blocks=blocks)
        return WithHeaders(None, tus.progress(upload))

    @operation("abortUpload", *ANY_WRITE, headers=_VERSION, other_statuses=_WRONG_VERSION)
    def delete(self, upload_id: str) -> None:
        """Give up an upload. An asset that it became stays."""
        tus.require_version(self.request)
        abort_upload(actor=self.actor, upload_id=upload_id)
