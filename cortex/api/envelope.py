"""The JSON around every answer."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from datetime import UTC, date, datetime
from typing import Any, Generic, TypeVar

from django.http import HttpResponse
from django.utils import timezone

from cortex.core.errors import Code, DomainError
from cortex.core.pagination import Page
from cortex.core.request_id import request_id

ShapeT = TypeVar("ShapeT")


@dataclass(frozen=True)
class Paged(Generic[ShapeT]):
    page: Page[Any]
    shape: Callable[[Any], ShapeT]
    meta: dict[str, Any] = field(default_factory=dict)
    final_cursor: str | None = None  # For a list that grows at its end, and can be polled there.


@dataclass(frozen=True)
class WithHeaders(Generic[ShapeT]):
    data: ShapeT
    headers: dict[str, str] = field(default_factory=dict)
    status: int | None = None  # In place of the operation's usual one.


def success(result: Any, status: int) -> HttpResponse:
    headers = {}
    if isinstance(result, WithHeaders):
        result, headers, status = result.data, result.headers, result.status or status
    if result is None:
        return HttpResponse(status=204, headers=headers)
    body = {"data": result, "meta": _meta()}
    if isinstance(result, Paged):
        page = result.page
        body["data"] = [result.shape(row) for row in page.rows]
        cursor = page.next_cursor or result.final_cursor
        body["pagination"] = {"cursor": cursor, "has_more": bool(page.next_cursor), "limit": page.limit}
        body["meta"] |= {"total_count": page.total_count, "total_count_capped": page.total_count_capped, **result.meta}
    elif isinstance(result, list):
        body["meta"]["total_count"] = len(result)
    return json_response(body, status, headers)


def failure(error: DomainError, status: int | None = None) -> HttpResponse:
    details = [asdict(detail) for detail in error.details]
    body = {"error": {"code": error.code, "message": error.message, "details": details, **_meta()}}
    response = json_response(body, status or error.code.http_status)
    if response.status_code == 401:
        response["WWW-Authenticate"] = "Bearer"
    if error.code == Code.SERVER_UNAVAILABLE:
        response["Retry-After"] = "2"
    return response


def json_response(body: object, status: int, headers: dict[str, str] | None = None) -> HttpResponse:
    text = json.dumps(body, ensure_ascii=False, separators=(",", ":"), default=_encode_time)
    # An error message may quote a lone surrogate from the request, which UTF-8 can't carry.
    return HttpResponse(text.encode(errors="replace"), "application/json", status, headers=headers)


def _meta() -> dict[str, Any]:
    return {"request_id": request_id.get(), "timestamp": timezone.now()}


def _encode_time(value: object) -> str:
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no JSON form")
