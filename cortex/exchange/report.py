"""What an import did, file by file. `asdict` of a report is the command's JSON."""

from dataclasses import dataclass

from artifacts.models import Artifact
from cortex.exchange.reading.records import LeftOut, Record


@dataclass
class Row:
    file: str
    id: str | None
    action: str
    title: str
    number: int | None
    status: str
    source_status: str | None
    date: str | None
    superseded_by_file: str | None
    warnings: list[str]


@dataclass
class Report:
    records: list[Row]
    skipped: list[LeftOut]
    failed: list[LeftOut]


def row_of(record: Record, artifact: Artifact, action: str) -> Row:
    return Row(
        file=record.file,
        id=artifact.id,
        action=action,
        title=record.title,
        number=None if record.number is None else artifact.number,
        status=artifact.status,
        source_status=record.source_status,
        date=record.date.isoformat() if record.date else None,
        superseded_by_file=record.superseded_by_file,
        warnings=record.warnings,
    )
