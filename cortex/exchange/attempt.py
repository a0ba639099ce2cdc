"""One try at writing a folder's records. It notes every record that is refused, and its caller then undoes it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from artifacts.actions.imports import count_citations, import_status, refresh_statistics
from artifacts.actions.intake import Arrival, prepare_arrival, require_fit_import_owner, save_arrivals
from artifacts.models import Artifact, Status
from cortex.accounts.actor import Actor
from cortex.accounts.models import Subcortex
from cortex.core.errors import DomainError
from cortex.core.ids import new_id
from cortex.core.sensitivity import Sensitivity
from cortex.exchange import reimport
from cortex.exchange.destination import stated_subcortex
from cortex.exchange.entries import Batch, Entry, as_json
from cortex.exchange.files import FileStore
from cortex.exchange.matching import match_sources
from cortex.exchange.models import Source
from cortex.exchange.reading.folder import Progress
from cortex.exchange.reading.records import LeftOut, Record

SAVED_TOGETHER = 200


@dataclass
class Attempt:
    actor: Actor
    subcortex: Subcortex
    folder: Path
    owner_id: str
    trust_source: bool
    files: FileStore
    failed: list[LeftOut] = field(default_factory=list)
    _places: dict[str, Subcortex | None] = field(default_factory=dict)
    _unsaved: list[Arrival] = field(default_factory=list)

    def run(self, records: list[Record], progress: Progress) -> list[Entry]:
        entries = [Entry(record, new_id("artifact"), self.subcortex) for record in records]
        for entry in entries:
            self._try(self._place, entry)
        if self.failed:
            return []
        before = self._recognise(entries)
        batch = Batch(entries, self.files)
        for entry in progress(_in_numbering_order(entries), "Importing"):
            self._try(self._update if entry.source else self._create, entry, batch)
            if len(self._unsaved) >= SAVED_TOGETHER:
                self._save()
        self._save()
        if self.failed:
            return []

        if sum(entry.action == "created" for entry in entries) >= SAVED_TOGETHER:
            refresh_statistics()
        for entry in progress(entries, "Linking"):
            self._try(self._write_standing, entry, batch)
        written = [entry.source for entry in entries if entry.source]
        artifacts = [entry.source.artifact for entry in entries if entry.source and entry.action != "unchanged"]
        count_citations(workspace_id=self.subcortex.workspace_id, artifacts=artifacts)
        Source.objects.bulk_create([source for source in written if source.pk not in before], batch_size=500)
        for source in written:
            if source.pk in before and _state(source) != before[source.pk]:
                source.save()
        return entries

    def _try(self, step: Callable[..., None], entry: Entry, *arguments: Batch) -> None:
        try:
            step(entry, *arguments)
        except DomainError as error:
            self.failed.append(LeftOut(entry.record.file, error.message))

    def _place(self, entry: Entry) -> None:
        if not (slug := entry.record.subcortex):
            return
        if slug not in self._places:
            self._places[slug] = stated_subcortex(self.actor, self.subcortex, slug, entry.record.subcortex_name)
        if place := self._places[slug]:
            entry.subcortex = place
        else:
            entry.record.warn(f"Only an admin may create its subcortex, {slug}, so it is in {self.subcortex.slug}.")

    def _recognise(self, entries: list[Entry]) -> dict[str, tuple[object, ...]]:
        """Give the entries their earlier sources, and return what those said."""
        subcortexes = {self.subcortex, *(entry.subcortex for entry in entries)}
        known = Source.objects.filter(artifact__subcortex__in=subcortexes).select_related("artifact")
        sources = match_sources(self.folder, [entry.record for entry in entries], list(known))
        for entry in entries:
            if source := sources.get(entry.record.file):
                entry.id, entry.source = source.pk, source
        return {source.pk: _state(source) for source in sources.values()}

    def _update(self, entry: Entry, batch: Batch) -> None:
        source = entry.source
        assert source is not None
        self.actor.require_clearance_for(self.subcortex.workspace_id, source.artifact.sensitivity)
        source.folder, source.file = str(self.folder), entry.record.file
        reimport.update_content(self.actor, batch, entry, source, trust_source=self.trust_source)

    def _create(self, entry: Entry, batch: Batch) -> None:
        record, details = entry.record, entry.details()
        arrival = prepare_arrival(
            actor=self.actor,
            id=entry.id,
            subcortex=entry.subcortex,
            type=record.type or "",
            dialect=record.dialect or "",
            sensitivity=Sensitivity.SENSITIVE if record.is_sensitive else Sensitivity.NORMAL,
            origin=entry.origin,
            text=batch.text_of(record),
            # A record that has a successor starts as it stood until then, so that history shows both stages.
            status=record.status_until_superseded if batch.successor_of(record) else record.status,
            is_rejected=record.is_rejected,
            number=record.number,
            owner_id=self.owner_id,
            evidence_asset_ids=batch.evidence_of(record),
            **details,
        )
        if record.is_sensitive:  # Saving checks this too, but couldn't say which file is at fault.
            require_fit_import_owner(self.actor, arrival.artifact)
        self._unsaved.append(arrival)
        entry.action = "created"
        entry.source = Source(
            artifact=arrival.artifact,
            folder=str(self.folder),
            file=record.file,
            sha256=record.sha256,
            files=batch.files_of(record),
            versions=[arrival.artifact.version],
            details=as_json(details),
            standing=list(batch.standing_of(record)),
        )

    def _save(self) -> None:
        if self._unsaved and not self.failed:
            save_arrivals(actor=self.actor, arrivals=self._unsaved)
        self._unsaved = []

    def _write_standing(self, entry: Entry, batch: Batch) -> None:
        record, source, successor = entry.record, entry.source, batch.successor_of(entry.record)
        assert source is not None
        if record.superseded_by_file and not successor:
            record.warn(f"Its successor, {record.superseded_by_file}, could not be imported.")
        if entry.action != "created":
            reimport.update_standing(self.actor, batch, entry, source, trust_source=self.trust_source)
            return
        if record.number not in (None, source.artifact.number):
            record.warn(f"Number {record.number} is taken, so it is {source.artifact.key}.")
        if successor:
            source.artifact = import_status(
                actor=self.actor,
                artifact_id=entry.id,
                origin=entry.origin,
                status=Status.SUPERSEDED,
                successor_id=successor.id,
                on=successor.record.date,
                is_new=True,
            )


def _in_numbering_order(entries: list[Entry]) -> list[Entry]:
    """Records that can keep their numbers come first, so that a new number never takes one of theirs."""
    neighbours = Artifact.objects.filter(subcortex__in={entry.subcortex for entry in entries})
    taken: set[tuple[object, ...]] = set(neighbours.values_list("subcortex_id", "type", "number"))
    keeping, others = [], []
    for entry in sorted(entries, key=lambda entry: entry.record.file.count("/")):
        number = (entry.subcortex.id, entry.record.type, entry.record.number)
        if entry.source or entry.record.number is None or number in taken:
            others.append(entry)
        else:
            keeping.append(entry)
            taken.add(number)
    return keeping + sorted(others, key=lambda entry: (entry.record.number or 0, entry.record.date or date.max))


def _state(source: Source) -> tuple[object, ...]:
    return (source.folder, source.file, source.sha256, source.files, source.versions, source.details, source.standing)
