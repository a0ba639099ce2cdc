"""The background work of giving versions the HTML of their artifact's dialect."""

import logging
from datetime import timedelta
from time import monotonic

from django.db import transaction
from django.utils import timezone

from artifacts.models import Artifact, Version
from artifacts.steps.derived import refresh_citations, refresh_search_entry
from cortex.core.capped import CappedError
from cortex.core.errors import DomainError
from cortex.core.markdown import Rendered, render, render_mkdocs

MAX_ATTEMPTS = 3
RETRY_AFTER = timedelta(minutes=1)
SWEEP_SECONDS = 4  # Less than the time between sweeps, so that a backlog doesn't take every thread of a worker.

logger = logging.getLogger(__name__)


def render_due() -> int:
    """Newest first. Returns how many were tried."""
    deadline, count = monotonic() + SWEEP_SECONDS, 0
    while monotonic() < deadline and (version := _claim()):
        _render(version)
        count += 1
    return count


@transaction.atomic
def _claim() -> Version | None:
    """The attempt is counted before it is made, so one that kills its worker counts too."""
    now = timezone.now()
    due = Version.objects.filter(rendering=Version.Rendering.PENDING, render_after__lte=now).order_by("-id")
    if claimed := due.select_related("artifact").select_for_update(of=["self"], no_key=True, skip_locked=True).first():
        claimed.render_attempts += 1
        claimed.render_after = now + RETRY_AFTER
        claimed.save(update_fields=["render_attempts", "render_after"])
    return claimed


def _render(version: Version) -> None:
    dialect = version.artifact.dialect
    sources = {name: getattr(version, f"{name}_md") for name in version.markdown_fields}
    if version.render_attempts > MAX_ATTEMPTS:
        logger.warning("Gave up rendering %s after %s attempts.", version.id, MAX_ATTEMPTS)
        return _store(version, Version.Rendering.FAILED, {})
    try:
        texts = list(sources.values())
        results = render_mkdocs(texts) if dialect == Artifact.Dialect.MKDOCS else map(render, texts)
        _store(version, dialect, dict(zip(sources, results, strict=True)))
    except (CappedError, DomainError) as error:
        logger.warning("Could not render %s: %s", version.id, error)
        if not (isinstance(error, CappedError) and error.may_pass):
            _store(version, Version.Rendering.FAILED, {})
    return None


@transaction.atomic
def _store(version: Version, rendering: str, results: dict[str, Rendered]) -> None:
    artifact = Artifact.objects.locked().filter(id=version.artifact_id).first()
    # A redaction or another change of dialect meanwhile has ended our claim, and this HTML must not come back.
    claimed = Version.objects.filter(id=version.id, sha256=version.sha256, render_after=version.render_after)
    if not artifact or not claimed.select_for_update(no_key=True).exists():
        return
    if results:
        version.keep(results)
    version.rendering = rendering
    version.save(update_fields=version.rendered_columns())
    if results and version.id in (artifact.latest_version_id, artifact.accepted_version_id):
        refresh_search_entry(artifact)
        refresh_citations(artifact)
