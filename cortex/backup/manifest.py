"""What an archive says about itself. docs/backup.md describes the format."""

import re
from datetime import datetime
from importlib.metadata import version
from typing import Annotated

from pydantic import BaseModel, Field, ValidationError

from cortex.runtime.errors import StartupError

FORMAT = 1
MANIFEST = "manifest.json"
SECRET_KEY = "secret_key"
FILES = "files/"

# Only names that Cortex itself gives, so that none leads out of the storage.
MEMBER_NAME = r"secret_key|tables/\w+\.tsv|files/blobs/\w+/[0-9a-f]{2}/[0-9a-f]{64}|files/imports/\w+\.zip"

Identifier = Annotated[str, Field(pattern=r"^[A-Za-z0-9_]+$")]


class BackupError(StartupError):
    """An archive can't be written or restored. The message is one line for the operator."""


class Heading(BaseModel):
    """What every format will have, so that a newer archive is told from a damaged one."""

    format: int
    cortex_version: Annotated[str, Field(pattern=r"^[0-9][A-Za-z0-9.+!-]{0,40}$")]


class Table(BaseModel):
    name: Identifier
    columns: list[str]
    rows: int

    @property
    def member(self) -> str:
        return table_member(self.name)


class Manifest(Heading):
    created_at: datetime
    postgres_version: int
    migrations: list[tuple[Identifier, Identifier]]
    tables: list[Table]
    sha256: dict[str, str]
    lost_files: list[Annotated[str, Field(pattern=r"^[A-Za-z0-9_/]+$")]]

    @property
    def files(self) -> list[str]:
        """By their names in the storage."""
        return [name.removeprefix(FILES) for name in self.sha256 if name.startswith(FILES)]

    def summary(self) -> str:
        return f"{sum(table.rows for table in self.tables):,} rows and {len(self.files):,} files"


def table_member(name: str) -> str:
    return f"tables/{name}.tsv"


def own_version() -> str:
    return version("cortex-canon")


def parse(text: bytes) -> Manifest:
    try:
        heading = Heading.model_validate_json(text)
        if heading.format > FORMAT or _release(heading.cortex_version) > _release(own_version()):
            raise BackupError(
                f"This archive is from a newer Cortex ({heading.cortex_version}, format {heading.format}) "
                f"than this one ({own_version()}, format {FORMAT}). Upgrade Cortex first."
            )
        return Manifest.model_validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        raise BackupError(f"The archive's manifest is damaged, at {first['loc']!r}: {first['msg']}.") from None


def _release(text: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", text)[:3]]
