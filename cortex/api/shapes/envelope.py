from datetime import datetime
from typing import NotRequired, TypedDict

from cortex.core.errors import Code


class Meta(TypedDict):
    request_id: str
    timestamp: datetime
    total_count: NotRequired[int]
    total_count_capped: NotRequired[bool]
    did_you_mean: NotRequired[str | None]


class Pagination(TypedDict):
    cursor: str | None
    has_more: bool
    limit: int


class ErrorDetail(TypedDict):
    field: str
    code: str
    message: str


class Error(TypedDict):
    code: Code
    message: str
    details: list[ErrorDetail]
    request_id: str
    timestamp: datetime


class Failure(TypedDict):
    error: Error
