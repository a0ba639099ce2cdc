"""A job's zip lies in the default storage, so that a worker on any host finds it. It is no asset and no blob."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any
from zipfile import ZipFile

from django.core.files import File
from django.core.files.storage import default_storage
from django.utils import timezone

from cortex.assets.storage import files_under, reaching_storage
from cortex.core.errors import Code, DomainError
from cortex.exchange.jobs.models import UPLOAD_FOLDER, ImportJob
from cortex.exchange.reading.archive import Opened, opened

LIFETIME = timedelta(days=1)
# A zip is stored before its row commits.
GRACE = timedelta(minutes=10)


def keep(job: ImportJob, files: Sequence["File[Any]"]) -> None:
    with reaching_storage():
        if job.file_name:
            files[0].seek(0)
            default_storage.save(job.upload_name, files[0])
            return
        with TemporaryFile() as packed:
            with ZipFile(packed, "w") as archive:
                for file in files:
                    with archive.open(file.name or "", "w") as member:
                        member.writelines(file.chunks())
            packed.seek(0)
            default_storage.save(job.upload_name, File(packed))


@contextmanager
def unpacked(job: ImportJob) -> Iterator[Opened]:
    with TemporaryDirectory(prefix="cortex-import-") as folder:
        copy = Path(folder, "upload.zip").resolve()
        with reaching_storage():
            if not default_storage.exists(job.upload_name):
                raise DomainError(Code.RESOURCE_NOT_FOUND, "The upload is no longer in the storage. Upload it again.")
            with default_storage.open(job.upload_name) as stored, copy.open("wb") as file:
                shutil.copyfileobj(stored, file)
        with opened(copy) as result:
            # A relative path, which no folder imported on the command line can have.
            result.name = Path("upload:", job.file_name, result.name.relative_to(copy))
            yield result


def remove(name: str) -> None:
    with reaching_storage():
        default_storage.delete(name)


def forget_old() -> None:
    """Delete jobs after a day, and the zips that no job waits for."""
    now = timezone.now()
    ImportJob.objects.filter(created_at__lt=now - LIFETIME).exclude(state=ImportJob.State.IMPORTING).delete()
    for file in list(files_under(UPLOAD_FOLDER)):
        needed = ImportJob.objects.unfinished().filter(id=PurePosixPath(file.name).stem)
        if file.modified_at < now - GRACE and not needed.exists():
            remove(file.name)
