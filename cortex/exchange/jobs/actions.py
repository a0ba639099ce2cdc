"""A job is private to its uploader, so these log no event. The records that it imports log theirs."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.files import File
from django.db import transaction

from artifacts.models import Artifact, Status
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.accounts.selectors import active_subcortex
from cortex.core.errors import Code, DomainError, invalid, not_found, wrong_state
from cortex.core.jobs import hurry
from cortex.core.locks import hold_lock
from cortex.core.validation import clean_choice
from cortex.exchange.jobs import uploads
from cortex.exchange.jobs.models import ImportJob
from cortex.exchange.jobs.running import storable
from cortex.exchange.tasks import run_imports

MAX_UNFINISHED = 5
MAX_NAME_BYTES = 255


@transaction.atomic
def start_import(
    *,
    actor: Actor,
    workspace_id: str,
    subcortex_id: str,
    upload: Sequence["File[Any]"],
    keep_subcortexes: bool = False,
    type: str = "",
    dialect: str = "",
    default_status: str = "",
    status_map: Mapping[str, str] | None = None,
    trust_source: bool = False,
) -> ImportJob:
    """Keep one zip, or some loose files, and ask for a preview. Nothing is imported until that is confirmed."""
    actor.require_human()
    actor.require_tier(workspace_id, Tier.MEMBER)
    if trust_source:
        actor.require_steward(workspace_id)
    job = ImportJob(
        workspace_id=workspace_id,
        subcortex=active_subcortex(actor, subcortex_id, workspace_id=workspace_id),
        created_by=actor.principal,
        file_name=_zip_name([file.name or "" for file in upload]),
        keep_subcortexes=keep_subcortexes,
        type=type and clean_choice("type", type, Artifact.Type).value,
        dialect=dialect and clean_choice("dialect", dialect, Artifact.Dialect).value,
        default_status=default_status and clean_choice("default_status", default_status, Status).value,
        status_map=storable(dict(status_map or {})),
        trust_source=trust_source,
        as_proposals=not actor.has_tier(workspace_id, Tier.STEWARD),
    )
    hold_lock("imports of", actor.id)
    if ImportJob.objects.visible_to(actor).unfinished().count() >= MAX_UNFINISHED:
        message = f"You have {MAX_UNFINISHED} unfinished imports. Confirm or discard one first."
        raise DomainError(Code.RATE_LIMIT_EXCEEDED, message)
    uploads.keep(job, upload)
    job.save(force_insert=True)
    hurry(run_imports)
    return job


@transaction.atomic
def confirm_import(*, actor: Actor, job_id: str) -> ImportJob:
    job = _lock(actor, job_id)
    actor.require_tier(job.workspace_id, Tier.MEMBER)
    if job.state in (ImportJob.State.IMPORTING, ImportJob.State.DONE):  # A second click.
        return job
    if job.state != ImportJob.State.READY:
        raise wrong_state("Only an import whose preview is ready can be confirmed.")
    job.state, job.report = ImportJob.State.IMPORTING, {}
    job.save(update_fields=["state", "report"])
    hurry(run_imports)
    return job


@transaction.atomic
def discard_import(*, actor: Actor, job_id: str) -> ImportJob:
    """Forget the upload and its report. What it imported stays."""
    job = _lock(actor, job_id)
    if job.state == ImportJob.State.IMPORTING:
        raise wrong_state("This import was confirmed and is running.")
    ImportJob.objects.filter(id=job.id).delete()
    transaction.on_commit(lambda: uploads.remove(job.upload_name), robust=True)
    return job


def _lock(actor: Actor, job_id: str) -> ImportJob:
    if job := ImportJob.objects.visible_to(actor).filter(id=job_id).select_for_update().first():
        return job
    raise not_found("import")


def _zip_name(names: list[str]) -> str:
    if not names:
        raise invalid("upload", "Choose a zip, or some documents.", "required")
    if any(name != storable(name) or len(name.encode()) > MAX_NAME_BYTES for name in names):
        raise invalid("upload", f"A file's name must be text of at most {MAX_NAME_BYTES} bytes.")
    if not any(name.lower().endswith(".zip") for name in names):
        return ""
    if len(names) > 1:
        raise invalid("upload", "Choose either one zip or some documents.")
    return names[0]
