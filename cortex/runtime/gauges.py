"""What the database holds at the moment of a scrape: totals for the installation, with no names or text."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Count, F, Min, Q, QuerySet
from django.utils import timezone
from prometheus_client.core import GaugeMetricFamily

from artifacts.models import Artifact, Status
from cortex.events.models import Event, Reader
from cortex.notifications.models import Mail
from cortex.webhooks.models import Delivery


def artifacts() -> GaugeMetricFamily:
    counts = dict(Artifact.objects.order_by().values_list("status").annotate(count=Count("*")))
    gauge = GaugeMetricFamily("cortex_artifacts", "Artifacts stored.", labels=["status"])
    for status in Status.values:
        gauge.add_metric([status], counts.get(status, 0))
    return gauge


def queues() -> list[GaugeMetricFamily]:
    backlog = GaugeMetricFamily("cortex_queue_backlog", "Items waiting.", labels=["queue"])
    age = GaugeMetricFamily("cortex_queue_age_seconds", "How long the oldest has waited.", labels=["queue"])
    now = timezone.now()
    for name, items in _waiting():
        found = items.aggregate(count=Count("*"), oldest=Min("created_at"))
        backlog.add_metric([name], found["count"])
        age.add_metric([name], max(0, (now - (found["oldest"] or now)).total_seconds()))
    return [backlog, age]


def _waiting() -> Iterator[tuple[str, QuerySet[Any]]]:
    yield "events", Event.objects.filter(position=None)  # Grows even if no reader has ever run.
    yield "mail", Mail.objects.annotate(created_at=F("due_at"))  # Its age counts from when it is due.
    yield "webhooks", Delivery.objects.filter(status=Delivery.Status.PENDING)
    for reader in Reader.objects.order_by("name"):
        yield f"events:{reader.name}", Event.objects.filter(Q(position=None) | Q(position__gt=reader.position))
