"""What reading a folder gives."""

import datetime
from dataclasses import dataclass, field
from pathlib import Path

SO_A_DRAFT = "so it is a draft."


class Unreadable(Exception):
    """One file cannot be imported. The message says why."""


@dataclass(frozen=True)
class Attachment:
    name: str
    sha256: str
    size: int
    content: Path | bytes  # the bytes of a data URI


@dataclass
class Record:
    file: str  # relative to the folder, with forward slashes
    sha256: str  # of the decoded text, so that a checkout with other line ends is no change
    title: str
    number: int | None = None
    status: str = "draft"
    source_status: str | None = None
    is_rejected: bool = False
    status_until_superseded: str = "accepted"  # what a successor replaces was in force, unless the file says otherwise
    date: datetime.date | None = None
    review_by: datetime.date | None = None
    tags: list[str] = field(default_factory=list)
    deciders: list[str] = field(default_factory=list)
    superseded_by_file: str | None = None
    body: str = ""
    files: dict[str, Attachment] = field(default_factory=dict)  # by the destination that the text or evidence gives
    # Only an export states these. Other records take the import's choices.
    is_exported: bool = False
    type: str | None = None
    subcortex: str | None = None  # its slug
    subcortex_name: str = ""
    dialect: str | None = None
    summary: str = ""
    is_sensitive: bool = False
    evidence_files: list[str] = field(default_factory=list)  # relative to the record's file, like links
    warnings: list[str] = field(default_factory=list)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)


@dataclass(frozen=True, order=True)
class LeftOut:
    file: str
    reason: str


@dataclass
class Reading:
    folder: Path
    records: list[Record] = field(default_factory=list)
    skipped: list[LeftOut] = field(default_factory=list)
    failed: list[LeftOut] = field(default_factory=list)
