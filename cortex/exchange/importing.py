"""Import a folder that has been read. It is one transaction, so an interrupted import leaves nothing behind."""

from dataclasses import replace

from django.db import transaction

from artifacts.actions.imports import imported_text
from artifacts.models import Artifact
from artifacts.steps.locking import lock_supersession
from artifacts.steps.ownership import require_fit_owner
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.accounts.selectors import active_subcortex, first_admin_of
from cortex.core.errors import DomainError
from cortex.core.validation import clean_choice
from cortex.exchange.attempt import Attempt
from cortex.exchange.files import FileStore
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
    dry_run: bool = False,
    progress: Progress = quietly,
) -> Report:
    """An exported record keeps its own type and dialect, and with `keep_subcortexes` its subcortex.

    The folder must still be there, for its images. A dry run is the real import, undone, so the two agree.
    """
    subcortex = active_subcortex(actor, subcortex_id)
    actor.require_tier(subcortex.workspace_id, Tier.MEMBER)
    skipped = [item for item in reading.skipped if item.file not in MKDOCS_CONFIGURATIONS]
    found = Artifact.Dialect.GITHUB if skipped == reading.skipped else Artifact.Dialect.MKDOCS
    type = clean_choice("type", type or Artifact.Type.ADR, Artifact.Type).value
    dialect = clean_choice("dialect", dialect or found, Artifact.Dialect).value
    if owner_id:
        require_fit_owner(Artifact(workspace_id=subcortex.workspace_id, owner_id=owner_id))
    else:
        admin = first_admin_of(subcortex.workspace) if actor.is_system else None
        owner_id = admin.id if admin else actor.id
    lock_supersession(subcortex.workspace_id)  # It also keeps two imports from creating the same records.

    def fresh(record: Record) -> Record:
        slug, warnings = record.subcortex if keep_subcortexes else None, record.warnings.copy()
        return replace(
            record, type=record.type or type, dialect=record.dialect or dialect, subcortex=slug, warnings=warnings
        )

    failed = [failure for record in reading.records if (failure := _too_long(record))]
    while True:
        left_out = {failure.file for failure in failed}
        records = [fresh(record) for record in reading.records if record.file not in left_out]
        files = FileStore(actor, subcortex.workspace_id, dry_run=dry_run)
        attempt = Attempt(actor, subcortex, reading.folder, owner_id, trust_source, files)
        try:
            with transaction.atomic():
                entries = attempt.run(records, progress)
                transaction.set_rollback(dry_run or bool(attempt.failed))
        except BaseException:
            files.forget()
            raise
        if not attempt.failed:
            break
        # The others may link to a record that was refused, so start again without all that were.
        files.forget()
        failed += attempt.failed

    rows = [row_of(entry.record, entry.source.artifact, entry.action) for entry in entries if entry.source]
    return Report(
        [replace(row, id=None) for row in rows] if dry_run else rows, skipped, sorted(reading.failed + failed)
    )


def _too_long(record: Record) -> LeftOut | None:
    """The commonest refusal, found before it can cost an attempt."""
    try:
        imported_text(record.title, record.body, record.summary)
    except DomainError as error:
        return LeftOut(record.file, error.message)
    return None
