"""Import a folder that has been read. It is one transaction, so an interrupted import leaves nothing behind."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from django.db import transaction

from artifacts.actions.imports import count_citations, import_artifact, import_status, imported_text
from artifacts.models import Artifact, Status
from artifacts.steps.locking import lock_supersession
from artifacts.steps.ownership import require_fit_owner
from cortex.accounts.actor import Actor
from cortex.accounts.models import Subcortex, Tier
from cortex.accounts.selectors import active_subcortex, first_admin_of
from cortex.core.errors import DomainError
from cortex.core.ids import new_id
from cortex.core.sensitivity import Sensitivity
from cortex.core.validation import clean_choice
from cortex.exchange import reimport
from cortex.exchange.destination import stated_subcortex
from cortex.exchange.entries import Batch, Entry, as_json
from cortex.exchange.matching import match_sources
from cortex.exchange.models import Source
from cortex.exchange.reading.folder import Progress, quietly
from cortex.exchange.reading.records import LeftOut, Reading, Record
from cortex.exchange.report import Report, row_of

MKDOCS_CONFIGURATIONS = ("mkdocs.yml", "mkdocs.yaml")


@transaction.atomic
def import_folder(
    *,
    actor: Actor,
    subcortex_id: str,
    reading: Reading,
    owner_id: str | None = None,
    type: str | None = None,
    dialect: str | None = None,
    keep_subcortexes: bool = True,
    trust_source: bool = False,
    progress: Progress = quietly,
) -> Report:
    """An exported record keeps its own type and dialect, and with `keep_subcortexes` its subcortex."""
    skipped = [item for item in reading.skipped if item.file not in MKDOCS_CONFIGURATIONS]
    found = Artifact.Dialect.GITHUB if skipped == reading.skipped else Artifact.Dialect.MKDOCS
    type = clean_choice("type", type or Artifact.Type.ADR, Artifact.Type).value
    dialect = clean_choice("dialect", dialect or found, Artifact.Dialect).value
    subcortex = active_subcortex(actor, subcortex_id)
    actor.require_tier(subcortex.workspace_id, Tier.MEMBER)
    if owner_id:
        require_fit_owner(Artifact(workspace_id=subcortex.workspace_id, owner_id=owner_id))
    else:
        admin = first_admin_of(subcortex.workspace) if actor.is_system else None
        owner_id = admin.id if admin else actor.id
    lock_supersession(subcortex.workspace_id)  # It also keeps two imports from creating the same records.

    failed = [failure for record in reading.records if (failure := _too_long(record))]
    while True:
        left_out = {failure.file for failure in failed}
        records = deepcopy([record for record in reading.records if record.file not in left_out])
        for record in records:
            record.type, record.dialect = record.type or type, record.dialect or dialect
            record.subcortex = record.subcortex if keep_subcortexes else None
        attempt = _Attempt(actor, subcortex, reading.folder, owner_id, trust_source, failed=[])
        with transaction.atomic():
            entries = attempt.run(records, progress)
            if not attempt.failed:
                rows = [row_of(entry.record, entry.source.artifact, entry.action) for entry in entries if entry.source]
                return Report(rows, skipped, sorted([*reading.failed, *failed]))
            # The others may link to a record that was refused, so start again without it.
            transaction.set_rollback(True)
        failed += attempt.failed


def _too_long(record: Record) -> LeftOut | None:
    try:
        imported_text(record.title, record.body, record.summary)
    except DomainError as error:
        return LeftOut(record.file, error.message)
    return None


@dataclass
class _Attempt:
    actor: Actor
    subcortex: Subcortex
    folder: Path
    owner_id: str
    trust_source: bool
    failed: list[LeftOut]

    def run(self, records: list[Record], progress: Progress) -> list[Entry]:
        places = {}
        for record in records:
            if record.subcortex and record.subcortex not in places:
                places[record.subcortex] = stated_subcortex(
                    self.actor, self.subcortex, record.subcortex, record.subcortex_name
                )
        subcortexes = [self.subcortex, *filter(None, places.values())]
        known = Source.objects.filter(artifact__subcortex__in=subcortexes).select_related("artifact")
        sources = match_sources(self.folder, records, list(known))
        before = {source.pk: _state(source) for source in sources.values()}
        entries = [
            Entry(
                record,
                source.pk if (source := sources.get(record.file)) else new_id("artifact"),
                places.get(record.subcortex or "") or self.subcortex,
                source,
            )
            for record in records
        ]
        batch = Batch(entries)
        for entry in progress(self._in_numbering_order(entries), "Importing"):
            self._try(self._write_content, batch, entry)
        for entry in [] if self.failed else entries:
            self._try(self._write_standing, batch, entry)

        written = [entry.source for entry in entries if entry.source]
        changed = [entry.source.artifact for entry in entries if entry.source and entry.action != "unchanged"]
        count_citations(workspace_id=self.subcortex.workspace_id, artifacts=changed)
        Source.objects.bulk_create([source for source in written if source.pk not in before], batch_size=500)
        for source in written:
            if source.pk in before and _state(source) != before[source.pk]:
                source.save()
        return entries

    def _try(self, step: Callable[[Batch, Entry], None], batch: Batch, entry: Entry) -> None:
        try:
            step(batch, entry)
        except DomainError as error:
            self.failed.append(LeftOut(entry.record.file, error.message))

    def _in_numbering_order(self, entries: list[Entry]) -> list[Entry]:
        """Records that can keep their numbers come first, so that a new number never takes one of theirs."""
        taken = set(
            Artifact.objects.filter(subcortex__in={entry.subcortex for entry in entries}).values_list(
                "subcortex_id", "type", "number"
            )
        )
        keeping, others = [], []
        for entry in sorted(entries, key=lambda entry: entry.record.file.count("/")):
            number = (entry.subcortex.id, entry.record.type, entry.record.number)
            if entry.source or entry.record.number is None or number in taken:
                others.append(entry)
            else:
                keeping.append(entry)
                taken.add(number)
        return keeping + sorted(others, key=lambda entry: (entry.record.number or 0, entry.record.date or date.max))

    def _write_content(self, batch: Batch, entry: Entry) -> None:
        record, source = entry.record, entry.source
        if source:
            self.actor.require_clearance_for(self.subcortex.workspace_id, source.artifact.sensitivity)
            source.folder, source.file = str(self.folder), record.file
            reimport.update_content(self.actor, batch, entry, source, trust_source=self.trust_source)
            return
        # A record that has a successor starts as it stood until then, so that history shows both stages.
        status = record.status_until_superseded if batch.successor_of(record) else record.status
        details = entry.details()
        artifact = import_artifact(
            actor=self.actor,
            id=entry.id,
            subcortex=entry.subcortex,
            type=record.type or "",
            dialect=record.dialect or "",
            sensitivity=Sensitivity.SENSITIVE if record.is_sensitive else Sensitivity.NORMAL,
            origin=entry.origin,
            text=batch.text_of(record),
            status=status,
            is_rejected=record.is_rejected,
            number=record.number,
            owner_id=self.owner_id,
            **details,
        )
        if record.number not in (None, artifact.number):
            record.warn(f"Number {record.number} is taken, so it is {artifact.key}.")
        entry.action = "created"
        entry.source = Source(
            artifact=artifact,
            folder=str(self.folder),
            file=record.file,
            sha256=record.sha256,
            versions=[artifact.version],
            details=as_json(details),
            standing=list(batch.standing_of(record)),
        )

    def _write_standing(self, batch: Batch, entry: Entry) -> None:
        record, source, successor = entry.record, entry.source, batch.successor_of(entry.record)
        assert source is not None
        if record.superseded_by_file and not successor:
            record.warn(f"Its successor, {record.superseded_by_file}, could not be imported.")
        if entry.action != "created":
            reimport.update_standing(self.actor, batch, entry, source, trust_source=self.trust_source)
        elif successor:
            source.artifact = import_status(
                actor=self.actor,
                artifact_id=entry.id,
                origin=entry.origin,
                status=Status.SUPERSEDED,
                successor_id=successor.id,
                on=successor.record.date,
            )


def _state(source: Source) -> tuple[object, ...]:
    return (source.folder, source.file, source.sha256, source.versions, source.details, source.standing)
