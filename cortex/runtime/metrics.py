"""Prometheus metrics. Only loaded when CORTEX_METRICS_TOKEN is set."""

import logging
import os
import time
from http import HTTPMethod

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe
from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.multiprocess import MultiProcessCollector
from prometheus_client.registry import Collector

from cortex.runtime import gauges
from cortex.runtime.logs import Respond, route_of

SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)

logger = logging.getLogger(__name__)

_this_process = CollectorRegistry()
_requests = Counter("cortex_requests", "Requests answered.", ["route", "method", "status"], registry=_this_process)
_durations = Histogram("cortex_request_seconds", "Time to answer.", ["route"], buckets=SECONDS, registry=_this_process)


def metrics_middleware(get_response: Respond) -> Respond:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        started = time.perf_counter()
        response = get_response(request)
        # Labels come from closed sets, or a client could make series without end.
        route, method = route_of(request), request.method if request.method in HTTPMethod.__members__ else "other"
        _requests.labels(route, method, response.status_code).inc()
        _durations.labels(route).observe(time.perf_counter() - started)
        return response

    return middleware


class _Database(Collector):
    def collect(self) -> list[Metric]:
        try:
            found = [gauges.artifacts(), *gauges.queues()]
        except DatabaseError as error:  # The request counts matter most just then.
            logger.warning("The database's metrics could not be read: %s", error)
            found = []
        return [*found, GaugeMetricFamily("cortex_database_up", "Whether the database answered.", int(bool(found)))]


@login_not_required
@require_safe
def scrape(request: HttpRequest) -> HttpResponse:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not constant_time_compare(token, settings.METRICS_TOKEN):
        refusal = "Send CORTEX_METRICS_TOKEN as a bearer token.\n"
        return HttpResponse(refusal, "text/plain", status=401, headers={"WWW-Authenticate": "Bearer"})
    registry = CollectorRegistry()
    registry.register(_Database())
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    else:
        registry.register(_this_process)
    return HttpResponse(generate_latest(registry), "text/plain; version=0.0.4; charset=utf-8")
