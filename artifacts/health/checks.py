"""Reads of checks. However many results a check has, only its last few are touched."""

from dataclasses import dataclass
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef, QuerySet
from django.utils import timezone

from artifacts.models import Artifact, Check, EvidenceLink, Status
from cortex.core.prepared import Clock, prepared
from cortex.observations.models import Observation

RECENT_RESULTS = 10


@dataclass(frozen=True)
class Checked:
    check: Check
    results: list[Observation]
    """Newest first."""

    @property
    def is_stale(self) -> bool:
        return self.check.stale_at is not None and self.check.stale_at <= timezone.now()


def stale_checks() -> QuerySet[Check]:
    live = (Status.DRAFT, Status.PROPOSED, Status.ACCEPTED)
    return Check.objects.filter(retired_at=None, stale_at__lte=Clock(), artifact__status__in=live)


def recent_results(column: str) -> ArraySubquery:
    """To annotate checks with: one column of their latest links."""
    links = EvidenceLink.objects.filter(from_check=OuterRef("id")).order_by("-added_at")
    return ArraySubquery(links.values(column)[:RECENT_RESULTS])


def checks_of(artifact: Artifact) -> list[Checked]:
    """Results are as sensitive as their artifact, so whoever fetched it may see them."""
    checks = live_checks(artifact_id=artifact.id)
    results = {result.id: result for result in _results(ids=[id for check in checks for id in check.refs])}
    return [Checked(check, [results[id] for id in check.refs]) for check in checks]


@prepared
def live_checks(*, artifact_id: str) -> QuerySet[Any]:
    rows = Check.objects.filter(artifact_id=artifact_id, retired_at=None).select_related("reporter")
    return rows.annotate(refs=recent_results("ref")).order_by("name", "id")


@prepared
def _results(*, ids: list[str]) -> QuerySet[Observation]:
    return Observation.objects.defer("summary_md", "summary_html").filter(id__in=ids)
