"""What every message goes through: key, rate, scope, validation and its method. It runs off the event loop."""

from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from cortex.accounts.actor import Actor
from cortex.accounts.authentication import actor_for_header
from cortex.accounts.models import Workspace
from cortex.accounts.rate_limits import count_request
from cortex.core.errors import Code, DomainError
from cortex.gateway import rpc
from cortex.gateway.call import Call, Downloads
from cortex.gateway.methods import METHODS
from cortex.gateway.methods.uploads import take_chunk


@dataclass(frozen=True)
class Outcome:
    messages: list[str | bytes]
    refusal: DomainError | None = None


def admit(authorization: str, hints: dict[str, Any], *, is_piece: bool = False) -> Actor:
    """The key's holder with its present rights, having counted one request."""
    actor = actor_for_header(authorization)
    if allowance := count_request(actor, is_piece=is_piece):
        if allowance.used > allowance.limit:
            hints["retry_after_seconds"] = allowance.seconds_left
        allowance.require()
    return actor


def respond(authorization: str, downloads: Downloads, message: str | bytes) -> Outcome:
    request = rpc.parse(message) if isinstance(message, str) else rpc.Request()
    is_piece = isinstance(message, bytes) or (request.method in METHODS and METHODS[request.method].is_piece)
    hints: dict[str, Any] = {}
    answers: list[str | bytes] = []
    try:
        call = Call(admit(authorization, hints, is_piece=is_piece), downloads, hints=hints)
        if isinstance(message, bytes):
            take_chunk(call, message)
        else:
            value = _run(call, request)
            answers = [rpc.result(request.id, value)] if request.wants_answer else []
    except Exception as error:
        refusal = rpc.refusal_for(error)
        return Outcome([rpc.failure(request.id, refusal, **hints)] if request.wants_answer else [], refusal)
    return Outcome([*answers, *(each if isinstance(each, bytes) else rpc.notification(each) for each in call.then)])


def _run(call: Call, request: rpc.Request) -> BaseModel:
    if request.fault:
        raise request.fault
    if not (method := METHODS.get(request.method)):
        raise rpc.ProtocolError(rpc.METHOD_NOT_FOUND, "No such method. /schemas lists them.", Code.RESOURCE_NOT_FOUND)
    call.actor.require_scope(*method.scopes)
    asked = method.takes.parse(request.params, name="params")
    Workspace.objects.referenced(call.actor, asked.workspace_id, field="workspace_id")
    return method.handler(call, asked)
