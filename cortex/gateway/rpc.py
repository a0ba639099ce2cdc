"""JSON-RPC 2.0, as text."""

import json
import logging
import math
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel
from pydantic_core import from_json, to_json

from cortex.core.database_errors import as_refusal
from cortex.core.errors import Code, DomainError
from cortex.gateway.limits import MAX_REQUEST_CHARACTERS
from cortex.gateway.notifications import Notification
from cortex.gateway.shapes import Error, ErrorData

PARSE_ERROR, INVALID_REQUEST, METHOD_NOT_FOUND, REFUSED = -32700, -32600, -32601, -32000
_NUMBERS = {Code.VALIDATION_ERROR: -32602, Code.SERVER_INTERNAL_ERROR: -32603}

logger = logging.getLogger(__name__)

RequestId = str | int | float | None


class ProtocolError(DomainError):
    """A refusal for which JSON-RPC has a number of its own."""

    def __init__(self, number: int, message: str, code: Code = Code.VALIDATION_ERROR) -> None:
        super().__init__(code, message)
        self.number = number


@dataclass(frozen=True)
class Request:
    id: RequestId = None
    method: str = ""
    params: bytes = b"{}"
    wants_answer: bool = True
    fault: ProtocolError | None = None  # Held back, so that a malformed request counts against the rate limit too.


def parse(text: str) -> Request:
    if len(text) > MAX_REQUEST_CHARACTERS:
        message = f"A request has at most {MAX_REQUEST_CHARACTERS:,} characters."
        return Request(fault=ProtocolError(INVALID_REQUEST, message, Code.CONTENT_TOO_LARGE))
    try:
        body = from_json(text, allow_inf_nan=False)
    except ValueError as error:
        return Request(fault=ProtocolError(PARSE_ERROR, f"This is not JSON: {error}."))
    if not isinstance(body, dict):
        return Request(fault=ProtocolError(INVALID_REQUEST, "Send one request, as an object. There are no batches."))
    id = body.get("id")
    if isinstance(id, bool | list | dict) or id in (math.inf, -math.inf):
        return Request(fault=ProtocolError(INVALID_REQUEST, "An id is a string or a number."))
    if body.get("jsonrpc") != "2.0" or not isinstance(body.get("method"), str):
        return Request(id, fault=ProtocolError(INVALID_REQUEST, 'A request has "jsonrpc": "2.0" and a method.'))
    return Request(id, body["method"], to_json(body.get("params", {})), wants_answer="id" in body)


def result(id: RequestId, value: BaseModel) -> str:
    return _text(id=id, result=value.model_dump(mode="json"))


def notification(value: Notification) -> str:
    return _text(method=value.method, params=value.model_dump(mode="json"))


def failure(id: RequestId, error: DomainError, **hints: Any) -> str:
    number: Any = error.number if isinstance(error, ProtocolError) else _NUMBERS.get(error.code, REFUSED)
    data = ErrorData(code=error.code, details=error.details, **hints)
    return _text(id=id, error=Error(code=number, message=error.message, data=data).model_dump(mode="json"))


def refusal_for(error: Exception) -> DomainError:
    if isinstance(error, DomainError):
        return error
    if refusal := as_refusal(error):
        return refusal
    logger.error("The gateway failed", exc_info=error)
    return DomainError(Code.SERVER_INTERNAL_ERROR, "Cortex failed. The gateway's log has the cause.")


def _text(**members: Any) -> str:
    return json.dumps({"jsonrpc": "2.0", **members}, separators=(",", ":"))
