"""Reads of checks. However many results a check has, only its last few are touched."""

from dataclasses import dataclass

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef, QuerySet
from django.utils import timezone

from artifacts.models import Artifact, Check, EvidenceLink, Status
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
    return Check.objects.filter(retired_at=None, stale_at__lte=timezone.now(), artifact__status__in=live)


def recent_results(column: str) -> ArraySubquery:
    """To annotate checks with: one column of their latest links."""
    links = EvidenceLink.objects.filter(from_check=OuterRef("id")).order_by("-added_at")
    return ArraySubquery(links.values(column)[:RECENT_RESULTS])


def checks_of(artifact: Artifact, **conditions: str) -> list[Checked]:
    """Results are as sensitive as their artifact, so whoever fetched it may see them."""
    rows = artifact.checks.filter(retired_at=None, **conditions).select_related("reporter").order_by("name", "id")
    checks = list(rows.annotate(refs=recent_results("ref")))
    results = Observation.objects.defer("summary_md", "summary_html").in_bulk([id for c in checks for id in c.refs])
    return [Checked(check, [results[id] for id in check.refs]) for check in checks]
