from celery import shared_task
from django.db import transaction

from artifacts import file_search
from artifacts.actions import checks
from artifacts.health import flagged
from artifacts.models import Artifact, SearchEntry
from artifacts.rendering import render_due
from artifacts.steps.derived import refresh_search_entry
from cortex.core.search import INDEX_VERSION


@shared_task
def reindex_outdated() -> int:
    """Index again whatever an earlier tokeniser indexed."""
    outdated = list(SearchEntry.objects.exclude(index_version=INDEX_VERSION).values_list("artifact_id", flat=True))
    for artifact_id in outdated:
        with transaction.atomic():
            if artifact := Artifact.objects.locked().filter(id=artifact_id).first():
                refresh_search_entry(artifact)
    return len(outdated)


@shared_task
def render_pending() -> int:
    return render_due()


@shared_task
def flag_stale_checks() -> None:
    checks.flag_stale_checks()


@shared_task
def settle_flags() -> None:
    flagged.settle_flags()


@shared_task
def index_file_texts() -> int:
    return file_search.index_file_texts()
