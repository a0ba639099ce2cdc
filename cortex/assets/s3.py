"""An S3-compatible bucket that fails as a disk does: with FileNotFoundError for a missing file, else with OSError."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import IO, Any

from boto3.exceptions import Boto3Error
from boto3.s3.transfer import TransferConfig
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from django.core.files import File
from storages.backends.s3 import S3Storage

from cortex.assets.staging import staging_folder
from cortex.assets.storage import StoredFile


@contextmanager
def _failing_like_a_disk() -> Iterator[None]:
    try:
        yield
    except ClientError as error:
        # A missing bucket is a 404 too, and says nothing about the file.
        is_missing = error.response.get("Error", {}).get("Code") == "NoSuchKey"
        raise (FileNotFoundError if is_missing else OSError)(str(error)) from error
    except (BotoCoreError, Boto3Error) as error:
        raise OSError(str(error)) from error


class Bucket(S3Storage):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        client_config = Config(
            connect_timeout=5,
            read_timeout=30,
            retries={"mode": "standard", "total_max_attempts": 2},
            # Not every S3-compatible server knows the newer checksums, and every read checks the SHA-256 anyway.
            request_checksum_calculation="when_required",
            response_checksum_validation="when_required",
        )
        # One streamed request: parts would be buffered in memory, and left behind by a crash.
        transfer_config = TransferConfig(multipart_threshold=4 * 2**30, use_threads=False)
        # Without overwriting, mending a file would save it under another name.
        super().__init__(file_overwrite=True, client_config=client_config, transfer_config=transfer_config, **options)

    @_failing_like_a_disk()
    def _open(self, name: str, mode: str = "rb") -> "File[bytes]":
        """A copy on the local disk, so that the bytes that are checked are the bytes that are sent."""
        staging_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        with ExitStack() as on_failure:
            copy = on_failure.enter_context(tempfile.TemporaryFile(dir=staging_folder()))
            body = self.bucket.Object(self._normalize_name(name)).get()["Body"]
            with closing(body):
                shutil.copyfileobj(body, copy)
            copy.seek(0)
            on_failure.pop_all()
        return File(copy, name)

    @_failing_like_a_disk()
    def _save(self, name: str, content: IO[bytes]) -> str:
        return str(super()._save(name, content))

    @_failing_like_a_disk()
    def delete(self, name: str) -> None:
        super().delete(name)

    @_failing_like_a_disk()
    def exists(self, name: str) -> bool:
        return bool(super().exists(name))

    def walk(self, folder: str) -> Iterator[StoredFile]:
        prefix = self._normalize_name(f"{folder}/")
        with _failing_like_a_disk():
            for each in self.bucket.objects.filter(Prefix=prefix):
                yield StoredFile(f"{folder}/{each.key.removeprefix(prefix)}", each.size, each.last_modified)
