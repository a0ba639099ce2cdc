"""The background work of making artifacts findable by the text of their files."""

import logging
from collections.abc import Iterable

from django.db import transaction

from artifacts import limits
from artifacts.models import Artifact, FileText
from artifacts.steps.derived import refresh_search_entry
from cortex.assets.blobs import open_verified
from cortex.assets.models import Asset, AssetVersion, Binding, Projection
from cortex.core.errors import DomainError
from cortex.events import feed
from cortex.events.models import Event

TEXT_KINDS = (Projection.Kind.PLAIN_TEXT, Projection.Kind.PDF_TEXT)
FILES_PER_SWEEP = 100

logger = logging.getLogger(__name__)


def index_file_texts() -> int:
    """The log only marks the work, since one transaction may not lock many artifacts. Returns how many were read."""
    feed.consume("file search", _mark_due, wanted=_is_new_text)
    due = list(FileText.objects.filter(times_due__gt=0).select_related("version").defer("text")[:FILES_PER_SWEEP])
    for row in due:
        _keep_text(row.version, _read(row.version))
        reindex(Binding.objects.filter(version=row.version, is_hard=True).values_list("parent_id", flat=True))
        FileText.objects.filter(pk=row.pk, times_due=row.times_due).update(times_due=0)
    return len(due)


def reindex(parent_ids: Iterable[str]) -> None:
    for artifact_id in set(parent_ids):
        with transaction.atomic():
            if artifact := Artifact.objects.locked().filter(id=artifact_id).first():
                refresh_search_entry(artifact)


def _is_new_text(event: Event) -> bool:
    is_ready = event.type == "asset.projection_updated" and event.data.get("status") == Projection.Status.READY
    return is_ready and event.data.get("kind") in TEXT_KINDS


def _mark_due(event: Event) -> None:
    if version := AssetVersion.objects.filter(id=event.data["version_id"]).first():
        row, _ = FileText.objects.get_or_create(version=version)
        row.times_due += 1
        row.save(update_fields=["times_due"])


def _read(version: AssetVersion) -> str:
    projection = version.projections.select_related("blob").filter(kind__in=TEXT_KINDS).first()
    if not projection or not projection.blob:
        return ""
    try:
        with open_verified(projection.blob) as file:
            start = file.read(4 * limits.SEARCHED_PER_FILE)
    except DomainError:  # Repair makes the projection again, which brings us back here.
        logger.warning("The text of %s is damaged, and is not searched.", version.id)
        return ""
    return start.decode(errors="ignore").replace("\0", " ")[: limits.SEARCHED_PER_FILE]


@transaction.atomic
def _keep_text(version: AssetVersion, text: str) -> None:
    # With this lock, whoever binds the file has either committed, and is reindexed next, or will find the text.
    if Asset.objects.locked().filter(id=version.asset_id).first():
        FileText.objects.filter(version=version).update(text=text)
