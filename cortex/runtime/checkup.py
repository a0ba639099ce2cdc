"""What `cortex doctor` looks at. Its lines name IDs, and never users' text."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import pgtrigger
import redis
from django.conf import settings
from django.core import checks
from django.db import connection

from artifacts.invariants import violations
from cortex.accounts.models import Workspace
from cortex.assets import orphans, projecting, repair, storage
from cortex.assets.models import Blob, Projection
from cortex.assets.storage import StorageUnavailable
from cortex.runtime import schema


@dataclass
class Section:
    title: str
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def examine(*, adopt_storage: bool = False) -> Iterator[Section]:
    yield _configuration()
    if mismatches := list(_migration_problems()):
        yield Section("Schema", ["The canon and the files can't be checked until this is put right."], mismatches)
        return
    yield Section("Schema", problems=list(_idle_triggers()))
    yield Section("Canon", problems=list(violations()))
    yield _files(adopt_storage)


def _configuration() -> Section:
    """A malformed setting has already stopped the command, with its name."""
    options = settings.STORAGES["default"].get("OPTIONS")
    place = f"the bucket {options['bucket_name']}" if isinstance(options, dict) else settings.MEDIA_ROOT
    notes = [f"Address: {settings.BASE_URL}", f"PostgreSQL {connection.get_database_version()[0]}", f"Files: {place}"]
    section = Section("Configuration", notes)
    for message in checks.run_checks(include_deployment_checks=settings.BASE_URL.startswith("https://")):
        if not message.is_silenced():
            (section.problems if message.is_serious() else section.notes).append(f"{message.id}: {message.msg}")
    if problem := schema.encoding_problem():
        section.problems.append(problem)
    if not settings.MAIL_IS_ON:
        section.notes.append("Mail is off, since CORTEX_SMTP_URL is not set.")
    if settings.REDIS_URL:
        try:
            with redis.Redis.from_url(settings.REDIS_URL, socket_timeout=5, socket_connect_timeout=5) as client:
                client.ping()
        except redis.RedisError as error:
            section.problems.append(f"REDIS_URL doesn't answer: {error}")
    return section


def _migration_problems() -> Iterator[str]:
    for app, name in sorted(schema.unapplied_migrations()):
        yield f"The migration {app}.{name} is not applied. Take a backup, and start `cortex serve`."
    for app, name in sorted(schema.unknown_migrations()):
        yield f"The migration {app}.{name} is from a newer Cortex. Upgrade this one."


def _idle_triggers() -> Iterator[str]:
    """They guard the history and keep the tallies, and a copy made by other means can lose them."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A')")
        active = {name for (name,) in cursor.fetchall()}
    for model, trigger in pgtrigger.registered():
        if trigger.get_pgid(model) not in active:
            yield (
                f"The trigger {trigger.name} on {model._meta.db_table} is missing or disabled. "
                "A backup and a restore bring it back."
            )


def _files(adopt_storage: bool) -> Section:
    """Goes on past a faulty storage, so that one that is only full is still checked and the status learns of it."""
    faults: list[str] = []
    strays = 0
    with _noting(faults):
        storage.require_writable()
        if adopt_storage:
            for workspace_id in Blob.objects.values_list("workspace_id", flat=True).distinct():
                storage.mark(workspace_id)
    run = repair.repair(full=True)
    tried = projecting.make_due()
    with _noting(faults):
        for id in Workspace.objects.values_list("id", flat=True):
            strays += sum(1 for _ in orphans.orphans_among(id, orphans.blob_files(id)))
    counts = {
        "Files whose bytes are back": run.total("files_recovered"),
        "Interrupted deletes finished": run.total("deletes_finished"),
        "Temporary files removed": run.temporary_files_removed,
        "Files of removed workspaces deleted": run.removed_workspace_files,
        "Projections worked on": tried,
        "Projections that failed (their originals are kept)": Projection.objects.filter(status="failed").count(),
        "Orphan files, which garbage collection removes": strays,
    }
    notes = [f"Files checked: {run.total('files_checked'):,}"]
    notes += [f"{label}: {count:,}" for label, count in counts.items() if count]
    return Section("Files", notes, [*dict.fromkeys(faults[:1] or run.storage_faults), *_damage()])


@contextmanager
def _noting(faults: list[str]) -> Iterator[None]:
    try:
        yield
    except StorageUnavailable as fault:
        faults.append(f"The storage can't be used: {fault.cause}")


def _damage() -> Iterator[str]:
    damaged = Blob.objects.filter(damaged_at__isnull=False).order_by("id")
    for blob in damaged.iterator():
        for asset_id in blob.versions.values_list("asset_id", flat=True).distinct():
            yield f"{asset_id} is quarantined: {blob.name} is missing or changed. Restore it, or upload it again."
        for asset_id, kind in blob.projections.values_list("version__asset_id", "kind"):
            yield f"{asset_id}: its {kind} is damaged, and has not been made again yet."
