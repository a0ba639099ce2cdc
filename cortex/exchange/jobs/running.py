"""Run a job's next step. Its outcome commits with the import, so a killed worker leaves a job that is simply due."""

import logging
import re
from dataclasses import asdict
from typing import Any

from django.db import transaction

from artifacts.models import Status
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.core.errors import Code, DomainError, forbidden
from cortex.core.locks import try_lock
from cortex.exchange.importing import import_folder
from cortex.exchange.jobs import uploads
from cortex.exchange.jobs.models import ImportJob
from cortex.exchange.jobs.progress import Tracker
from cortex.exchange.matching import match_sources
from cortex.exchange.models import Source
from cortex.exchange.reading.folder import Progress, read_folder
from cortex.exchange.reading.records import Reading, Record

MAX_ATTEMPTS = 3

logger = logging.getLogger(__name__)


def run_due() -> None:
    for job_id in list(ImportJob.objects.due().order_by("id").values_list("id", flat=True)):
        try:
            run(job_id)
        except Exception:
            logger.exception("%s stopped. A later sweep tries again.", job_id)


@transaction.atomic
def run(job_id: str) -> None:
    # Not the row's lock, which would shut out the progress.
    job = ImportJob.objects.due().filter(id=job_id).first() if try_lock("import", job_id) else None
    if job is None:
        return
    try:
        if job.attempts >= MAX_ATTEMPTS:
            message = f"It stopped {MAX_ATTEMPTS} times before it could finish. The server's log may say why."
            raise DomainError(Code.SERVER_INTERNAL_ERROR, message)
        with Tracker(job.id) as tracker:
            tracker.write(attempts=job.attempts + 1, stage="Unpacking", position=0, total=0)
            outcome = _import(job, tracker.progress)
    except DomainError as error:
        if error.code == Code.SERVER_UNAVAILABLE:
            raise
        outcome = {"state": ImportJob.State.FAILED, "error": storable(error.message)}
    ImportJob.objects.filter(id=job.id).update(**outcome, attempts=0, stage="", position=0, total=0)
    if outcome["state"] != ImportJob.State.READY:
        transaction.on_commit(lambda: uploads.remove(job.upload_name), robust=True)


@transaction.atomic
def _import(job: ImportJob, progress: Progress) -> dict[str, Any]:
    actor, is_preview = Actor.of(job.created_by), job.state == ImportJob.State.PREVIEWING
    actor.require_tier(job.workspace_id, Tier.MEMBER)
    if not (job.as_proposals or actor.has_tier(job.workspace_id, Tier.STEWARD)):
        raise forbidden("You were a steward when you uploaded this, and no longer are. Upload it again.")
    with uploads.unpacked(job) as source:
        try:
            reading = read_folder(
                source.path, default_status=job.default_status or None, status_map=job.status_map, progress=progress
            )
        except DomainError as error:
            raise DomainError(error.code, error.message.replace(str(source.path.resolve()), "The upload")) from None
        reading.folder, reading.skipped = source.name, sorted([*reading.skipped, *source.skipped])
        proposed = _propose_decided(job, reading) if job.as_proposals else set()
        report = import_folder(
            actor=actor,
            subcortex_id=job.subcortex_id,
            reading=reading,
            type=job.type or None,
            dialect=job.dialect or None,
            keep_subcortexes=job.keep_subcortexes,
            trust_source=job.trust_source,
            dry_run=is_preview,
            progress=progress,
        )
    return {
        "keep_subcortexes": job.keep_subcortexes and any(record.subcortex for record in reading.records),
        "state": ImportJob.State.READY if is_preview else ImportJob.State.DONE,
        "report": storable(asdict(report)),
        "proposed_instead": sum(row.file in proposed for row in report.records),
    }


def _propose_decided(job: ImportJob, reading: Reading) -> set[str]:
    """Only new records: a later import changes no status anyway, and reports a difference."""
    stated = {record.subcortex for record in reading.records if record.subcortex and job.keep_subcortexes}
    sources = Source.objects.filter(
        artifact__workspace_id=job.workspace_id, artifact__subcortex__slug__in={job.subcortex.slug, *stated}
    ).select_related("artifact")
    known = match_sources(reading.folder, reading.records, list(sources))
    decided = [record for record in reading.records if record.file not in known and _is_decided(record)]
    for record in decided:
        record.warn(f"It is {'rejected' if record.is_rejected else record.status} in its file, and a proposal here.")
        record.status, record.is_rejected, record.superseded_by_file = Status.PROPOSED.value, False, None
    return {record.file for record in decided}


def _is_decided(record: Record) -> bool:
    return record.status not in (Status.DRAFT, Status.PROPOSED) or record.superseded_by_file is not None


def storable(value: Any) -> Any:
    """An escape in YAML or JSON can spell a NUL or half a character, which PostgreSQL refuses."""
    if isinstance(value, dict):
        return {storable(key): storable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [storable(item) for item in value]
    return re.sub("[\0\ud800-\udfff]", "\ufffd", value) if isinstance(value, str) else value
