"""Log lines, as text or JSON, that name the request or the job they came from and hold no link's secret."""

import json
import logging
import time
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

from cortex.core.request_id import request_id

Respond = Callable[[HttpRequest], HttpResponseBase]

access = logging.getLogger("cortex.access")


def route_of(request: HttpRequest) -> str:
    return f"/{request.resolver_match.route}" if request.resolver_match else "unmatched"


def safe_path(request: HttpRequest) -> str:
    """The path if all it names is IDs, and otherwise its route. An unknown path may be a mistyped secret link."""
    match: Any = request.resolver_match  # The type stubs lack captured_kwargs.
    if match and all(name in ("slug", "id") or name.endswith("_id") for name in match.captured_kwargs or ()):
        return request.path
    return route_of(request)


def client_address(request: HttpRequest) -> str:
    """Counted from the right, since the client itself may have written the rest of X-Forwarded-For."""
    forwarded = request.headers.get("X-Forwarded-For", "").replace(",", " ").split()
    proxies = settings.ALLAUTH_TRUSTED_PROXY_COUNT
    return str(forwarded[-proxies] if 0 < proxies <= len(forwarded) else request.META.get("REMOTE_ADDR", ""))


def access_middleware(get_response: Respond) -> Respond:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        # Django logs an error response after all middleware has returned, when only the request is left.
        request.META["cortex.request_id"] = request_id.get()
        started = time.perf_counter()
        response = get_response(request)
        if access.isEnabledFor(logging.INFO):
            facts = {
                "method": request.method,
                "path": safe_path(request),
                "status": response.status_code,
                "duration_ms": round((time.perf_counter() - started) * 1000, 1),
                "client": client_address(request),
            }
            access.info("%(method)s %(path)r %(status)s %(duration_ms)s ms %(client)r", facts, extra={"facts": facts})
        return response

    return middleware


class TextFormatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        origin = "".join(f" [{value}]" for value in _origin(record).values())
        return f"{self.formatTime(record)} {record.levelname} {record.name}{origin}: {_message(record)}"


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, Any] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": _message(record),
            **_origin(record),
            **getattr(record, "facts", {}),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


def _message(record: logging.LogRecord) -> str:
    message, request = record.getMessage(), getattr(record, "request", None)
    if isinstance(request, HttpRequest) and request.path.strip("/"):
        as_django_writes_it = request.path.encode("unicode_escape").decode()
        return message.replace(as_django_writes_it, safe_path(request).encode("unicode_escape").decode())
    return message


def _origin(record: logging.LogRecord) -> dict[str, str]:
    from celery import current_task  # Not at the top: a command that logs nothing need not load Celery.

    environ = getattr(getattr(record, "request", None), "META", {})
    origin = {
        "request_id": request_id.get() or environ.get("cortex.request_id"),
        "task": current_task.name if current_task else None,
    }
    return {name: value for name, value in origin.items() if value}
