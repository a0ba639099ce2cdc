from collections import Counter
from datetime import date
from zoneinfo import ZoneInfo

from django.db.models import Count, DateField, Q, QuerySet
from django.db.models.functions import TruncMonth

from artifacts.models import Artifact, Status, Transition
from cortex.accounts.models import Workspace

MONTHS_SHOWN = 120


def in_force_by_month(workspace: Workspace, artifacts: QuerySet[Artifact]) -> list[tuple[date, int]]:
    """How many of these were accepted at the end of each month, from the month before the first one was."""
    enters, leaves = Q(to_status=Status.ACCEPTED), Q(from_status=Status.ACCEPTED)
    month = TruncMonth("occurred_at", output_field=DateField(), tzinfo=ZoneInfo(workspace.time_zone))
    moves = Transition.objects.filter(enters | leaves, artifact__in=artifacts).values(month=month)
    changes: Counter[int] = Counter()
    for row in moves.annotate(change=Count("id", filter=enters) - Count("id", filter=leaves)):
        changes[_ordinal(row["month"])] = row["change"]
    if not changes:
        return []
    last = max(_ordinal(workspace.today()), *changes)
    first = max(min(changes) - 1, last - MONTHS_SHOWN + 1)
    return [
        (date(month // 12, month % 12 + 1, 1), sum(change for at, change in changes.items() if at <= month))
        for month in range(first, last + 1)
    ]


def _ordinal(day: date) -> int:
    return day.year * 12 + day.month - 1
