"""One record on its way in: what its file says, in the domain's terms."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from artifacts.actions.imports import imported_text
from artifacts.models import Artifact
from artifacts.steps.provenance import Origin
from artifacts.text import ArtifactText
from cortex.accounts.models import Subcortex
from cortex.core.validation import MAX_TAGS, TAG
from cortex.exchange.files import FileStore, asset_id_of
from cortex.exchange.models import Source
from cortex.exchange.reading.embeds import destinations_in, replace_destinations
from cortex.exchange.reading.links import Directory, is_local
from cortex.exchange.reading.records import Attachment, Record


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
    source: Source | None = None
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

    def __init__(self, entries: list[Entry], files: FileStore) -> None:
        self._files = files
        self.entries = {entry.record.file: entry for entry in entries}
        self.ids = {entry.id for entry in entries}
        self._directory = Directory(entry.record for entry in entries)

    def text_of(self, record: Record) -> ArtifactText:
        def address_of(destination: str) -> str | None:
            if file := record.files.get(destination):
                address = self._address_of(record, file)
            elif is_local(destination) and (target := self._directory.linked(record.file, destination)):
                address = Artifact(id=self.entries[target.file].id).get_absolute_url()
            else:
                return None
            _, mark, fragment = destination.strip("<>").partition("#")
            return address + mark + fragment.replace(" ", "%20")

        def linked(text: str) -> str:
            return replace_destinations(text, address_of) if any(map(is_local, destinations_in(text))) else text

        return imported_text(record.title, linked(record.body), linked(record.summary))

    def files_of(self, record: Record) -> list[list[str]]:
        return [[file.sha256, self._address_of(record, file)] for file in record.files.values()]

    def evidence_of(self, record: Record) -> list[str]:
        """The assets that it cites, but for those that an earlier import had."""
        files = [record.files[name] for name in record.evidence_files if name in record.files]
        new = [file for file in files if file.sha256 not in self._known_files(record)]
        ids = [asset_id_of(self._address_of(record, file)) for file in new]
        return [] if self._files.dry_run else ids

    def _known_files(self, record: Record) -> dict[str, str]:
        source = self.entries[record.file].source
        return dict(source.files) if source else {}

    def _address_of(self, record: Record, file: Attachment) -> str:
        """An unchanged file keeps its address, so one that was redacted in Cortex doesn't come back."""
        known = self._known_files(record).get(file.sha256)
        return known or self._files.address_of(file, is_sensitive=record.is_sensitive)

    def successor_of(self, record: Record) -> Entry | None:
        return self.entries.get(record.superseded_by_file or "")

    def standing_of(self, record: Record) -> Standing:
        successor = self.successor_of(record)
        return Standing(record.status, record.is_rejected, successor.id if successor else None)
