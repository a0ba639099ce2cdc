"""Reading a form with one file, which goes straight to the staging folder."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import SuspiciousOperation
from django.core.files.uploadhandler import FileUploadHandler
from django.http import HttpRequest
from django.http.multipartparser import MultiPartParserError

from cortex.api.body import body_blocks, cut_off
from cortex.assets.form_parser import NameKeepingParser
from cortex.assets.staging import Staged, require_size, staging_file
from cortex.core.errors import Code, DomainError, invalid

MAX_FIELD_BYTES = 256 * 1024  # for all that surrounds the file


@contextmanager
def read_form(request: HttpRequest) -> Iterator[tuple[dict[str, str], Staged]]:
    """The form's fields, over the name and type that its file came with."""
    limit = settings.MAX_UPLOAD_BYTES
    too_large = DomainError(Code.CONTENT_TOO_LARGE, f"A file may have at most {limit:,} bytes here.", field="file")
    body = _Body(body_blocks(request, limit + MAX_FIELD_BYTES, too_large))
    boundary = (request.content_params or {}).get("boundary", "")
    # The parser asks of the length only whether it is zero, which it would assume of a chunked body.
    meta = {"CONTENT_TYPE": f'multipart/form-data; boundary="{boundary}"', "CONTENT_LENGTH": "1"}
    with staging_file() as file:
        handler = _OneFile(file)
        try:
            form, _ = NameKeepingParser(meta, body, [handler], "utf-8").parse()  # type: ignore[arg-type]
        except (MultiPartParserError, SuspiciousOperation) as error:
            raise invalid("body", f"This is not a valid form: {error}", "malformed_multipart") from None
        # The parser accepts a form that stops short, which could lose a last field such as `sensitivity`.
        if f"--{boundary}--".encode() not in body.tail:
            raise cut_off()
        if handler.staged is None:
            raise invalid("file", "Send the file in a part named `file`, with a file name in UTF-8.", "required")
        if repeated := [name for name, values in form.lists() if len(values) > 1]:
            raise invalid(repeated[0][:100], "Send this field once.")
        given = {name: str(value) for name, value in form.items() if value}
        yield {"file_name": handler.file_name or "", "media_type": handler.content_type or "", **given}, handler.staged


class _Body:
    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks = blocks
        self.tail = b""

    def read(self, size: int) -> bytes:
        block = next(self._blocks, b"")
        self.tail = (self.tail + block)[-1024:]
        return block


class _OneFile(FileUploadHandler):
    def __init__(self, target: IO[bytes]) -> None:
        super().__init__()
        self._target = target
        self._digest = hashlib.sha256()
        self.staged: Staged | None = None

    def new_file(self, field_name: str, *args: Any, **kwargs: Any) -> None:
        if field_name != "file" or self.file_name:
            raise invalid("file", "Send one file, in a part named `file`.")
        super().new_file(field_name, *args, **kwargs)

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        require_size(start + len(raw_data), settings.MAX_UPLOAD_BYTES)
        self._digest.update(raw_data)
        self._target.write(raw_data)

    def file_complete(self, file_size: int) -> None:
        self._target.flush()
        self.staged = Staged(Path(self._target.name), file_size, self._digest.hexdigest())
