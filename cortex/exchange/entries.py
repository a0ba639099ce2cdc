"""One record on its way in: what its file says, in the domain's terms."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from artifacts.actions.imports import imported_text
from artifacts.models import Artifact
from artifacts.steps.provenance import Origin
from artifacts.text import ArtifactText
from cortex.accounts.models import Subcortex
from cortex.core.validation import MAX_TAGS, TAG
from cortex.exchange.models import Source
from cortex.exchange.reading.links import Directory, rewrite_links
from cortex.exchange.reading.records import Record


class Standing(NamedTuple):
    status: str
    is_rejected: bool
    successor_id: str | None

    @classmethod
    def of(cls, artifact: Artifact) -> "Standing":
        return cls(artifact.status, bool(artifact.resolution), artifact.superseded_by_id)


@dataclass
class Entry:
    record: Record
    id: str
    subcortex: Subcortex
    source: Source | None
    action: str = "unchanged"

    @property
    def origin(self) -> Origin:
        return Origin(self.record.file, self.record.sha256, self.record.source_status)

    def details(self) -> dict[str, Any]:
        """The artifact's fields that a file states beside its text and status."""
        record = self.record
        tags = [tag for tag in record.tags if len(tag) <= TAG.maximum][:MAX_TAGS]
        if left_out := [tag[: TAG.maximum] for tag in record.tags if tag not in tags]:
            limits = f"A record takes {MAX_TAGS} tags of up to {TAG.maximum} characters"
            record.warn(f"{limits}. Left out: {', '.join(left_out[:MAX_TAGS])}.")
        return {"tags": tags, "decided_on": record.date, "review_by_date": record.review_by}


def as_json(details: dict[str, Any]) -> dict[str, Any]:
    return {name: value if isinstance(value, list | None) else str(value) for name, value in details.items()}


class Batch:
    """The records of one import. Each has its ID before any is written, so they can refer to each other."""

    def __init__(self, entries: list[Entry]) -> None:
        self.entries = {entry.record.file: entry for entry in entries}
        self.ids = {entry.id for entry in entries}
        self._directory = Directory(entry.record for entry in entries)

    def text_of(self, record: Record) -> ArtifactText:
        def address_of(destination: str) -> str | None:
            target = self._directory.linked(record.file, destination)
            return Artifact(id=self.entries[target.file].id).get_absolute_url() if target else None

        return imported_text(record.title, rewrite_links(record.body, address_of), record.summary)

    def successor_of(self, record: Record) -> Entry | None:
        return self.entries.get(record.superseded_by_file or "")

    def standing_of(self, record: Record) -> Standing:
        successor = self.successor_of(record)
        return Standing(record.status, record.is_rejected, successor.id if successor else None)
