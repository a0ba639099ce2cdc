"""How a file gets from a form into the store."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import FileUploadHandler
from django.http import HttpRequest

from cortex.assets.description import Description
from cortex.assets.form_parser import NameKeepingParser
from cortex.assets.staging import require_size, stage, staging_folder
from cortex.core.errors import invalid

_ROOM_FOR_FIELDS = 64 * 1024


class _ToDisk(FileUploadHandler):
    """Django's own handlers use memory and the system's temporary folder. This file has no name to leave behind."""

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        super().new_file(*args, **kwargs)
        staging_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        self.file = tempfile.TemporaryFile(dir=staging_folder())  # noqa: SIM115 (the request closes it)

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        self.file.write(raw_data)

    def file_complete(self, file_size: int) -> Any:
        return UploadedFile(self.file, self.file_name, self.content_type, file_size)

    def upload_interrupted(self) -> None:
        if hasattr(self, "file"):
            self.file.close()


def prepare_for_files(request: HttpRequest) -> None:
    """For the middleware, since the CSRF check reads the whole form before any view runs."""
    if request.content_type == "multipart/form-data":
        require_size(int(request.META.get("CONTENT_LENGTH") or 0) - _ROOM_FOR_FIELDS, settings.MAX_UPLOAD_BYTES)
        # Django has no setting for the parser.
        request.parse_file_upload = lambda meta, body: NameKeepingParser(  # type: ignore[method-assign,assignment]
            meta, body, [_ToDisk(request)], request.encoding
        ).parse()


@contextmanager
def received(request: HttpRequest, **described: Any) -> Iterator[dict[str, Any]]:
    """The form's one file, as arguments for `store_asset` or `add_version`."""
    files = request.FILES.getlist("file")
    if len(files) != 1:
        raise invalid("file", "Choose one file.", "required")
    (file,) = files
    with stage(file.chunks()) as content:
        yield {"description": Description(file.name or "", file.content_type or "", **described), "content": content}


def is_from_script(request: HttpRequest) -> bool:
    return request.headers.get("Accept") == "application/json"
