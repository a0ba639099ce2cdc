"""What the store asks of its storage beyond Django's API, and how it knows that the storage is the right one."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from logging import getLogger
from secrets import token_hex
from typing import NamedTuple, Protocol, cast

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from cortex.core.errors import Code, DomainError

logger = getLogger(__name__)


class StoredFile(NamedTuple):
    name: str
    size: int
    modified_at: datetime


class Walkable(Protocol):
    def walk(self, folder: str) -> Iterator[StoredFile]: ...


class StorageUnavailable(DomainError):
    """Says nothing about any file, so it never leads to quarantine. `cause` is for the operator."""

    def __init__(self, cause: str) -> None:
        super().__init__(Code.SERVER_UNAVAILABLE, "The file storage is unavailable. Try again later.")
        self.cause = cause


@contextmanager
def reaching_storage() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        logger.warning("The file storage failed: %s", error)
        raise StorageUnavailable(str(error)) from error


def files_under(folder: str) -> Iterator[StoredFile]:
    with reaching_storage():
        yield from cast(Walkable, default_storage).walk(folder)


def require_writable() -> None:
    name, data = f"probes/{token_hex(8)}", b"Cortex checked that it can write here.\n"
    with reaching_storage():
        default_storage.save(name, ContentFile(data))
        try:
            with default_storage.open(name) as file:
                if file.read() != data:
                    raise OSError("A file read back differently from how it was written.")
        finally:
            default_storage.delete(name)


def marker_name(workspace_id: str) -> str:
    return f"workspaces/{workspace_id}"


def mark(workspace_id: str) -> None:
    """Written with a workspace's first file. An unmounted volume or the wrong bucket lacks it."""
    with reaching_storage():
        default_storage.save(marker_name(workspace_id), ContentFile(b"Cortex keeps this workspace's files here.\n"))


def is_marked(workspace_id: str) -> bool:
    with reaching_storage():
        return default_storage.exists(marker_name(workspace_id))


def require_marked(workspace_id: str) -> None:
    if not is_marked(workspace_id):
        cause = f"{marker_name(workspace_id)} is missing, so this isn't the storage that holds the workspace's files."
        logger.warning(cause)
        raise StorageUnavailable(cause)
