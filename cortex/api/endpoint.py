"""What every route does around its own few lines: key, rate, scope, validation, idempotency and the envelope."""

import re
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial, wraps
from typing import Any, cast

from django.db import transaction
from django.http import HttpResponse, HttpResponseBase
from rest_framework.negotiation import BaseContentNegotiation
from rest_framework.request import Request
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from cortex.accounts import rate_limits
from cortex.accounts.actor import Actor
from cortex.accounts.models import Scope
from cortex.api import file_body, idempotency
from cortex.api.authentication import BearerKey
from cortex.api.body import read_json
from cortex.api.envelope import success
from cortex.api.fields import Body, validated
from cortex.core.errors import Code, DomainError, invalid
from cortex.core.filters import Filters

Handler = Callable[..., Any]


class AlwaysJson(BaseContentNegotiation):
    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> tuple[Any, str]:
        return renderers[0], renderers[0].media_type


class Endpoint(APIView):
    authentication_classes = [BearerKey]
    permission_classes = []  # With DRF's default, AllowAny, the schema would say that the key is optional.
    content_negotiation_class = AlwaysJson
    http_method_names = ["get", "head", "post", "patch", "delete"]

    @property
    def actor(self) -> Actor:
        return cast(Actor, self.request.auth)

    @property
    def is_piece(self) -> bool:
        return False

    def check_throttles(self, request: Request) -> None:
        if allowance := rate_limits.count_request(self.actor, is_piece=self.is_piece):
            self.headers |= allowance.headers
            allowance.require()

    def finalize_response(self, *args: Any, **kwargs: Any) -> Any:
        response = super().finalize_response(*args, **kwargs)
        response.setdefault("Cache-Control", "no-store")
        return response


@dataclass(frozen=True)
class Operation:
    """One method of one route. The server enforces this description, and the OpenAPI schema is made from it."""

    id: str
    scopes: tuple[Scope, ...]
    query: type[Serializer[Any]] | None = None
    filters: type[Filters] | None = None
    body: type[Body] = Body
    status: int = 200
    secrets: tuple[str, ...] = ()
    headers: Mapping[str, str] = field(default_factory=dict)  # Those that the handler reads, with their meaning.
    other_statuses: Mapping[int, str] = field(default_factory=dict)
    takes_file: bool = False  # The handler also gets `content` and `inline`; see file_body.py.
    is_atomic: bool = True  # False for an action that commits in steps of its own.
    streams: str = ""  # The media type of a body that the handler reads, and commits, as it arrives.

    @property
    def takes_expected_version(self) -> bool:
        return "expected_version" in self.body._declared_fields


def operation(id: str, *scopes: Scope, **description: Any) -> Callable[[Handler], Handler]:
    """The handler gets the path's IDs, the query and the body as keyword arguments. Any one of the scopes will do."""
    spec = Operation(id, scopes, **description)

    def decorate(handler: Handler) -> Handler:
        @wraps(handler)
        def respond(self: Endpoint, request: Request, **path: str) -> HttpResponseBase:
            self.actor.require_scope(*spec.scopes)
            arguments = path | (validated(spec.query, request.query_params) if spec.query else {})
            if request.method in ("GET", "HEAD") or spec.streams:
                result = handler(self, **arguments)
                return result if isinstance(result, HttpResponseBase) else success(result, spec.status)
            return _write(spec, self.actor, request, lambda **fields: handler(self, **arguments, **fields))

        respond.operation = spec  # type: ignore[attr-defined]
        return respond

    return decorate


def _write(spec: Operation, actor: Actor, request: Request, handler: Handler) -> HttpResponse:
    if not spec.takes_file:
        return _commit(spec, actor, request, handler, read_json(request._request))
    # The file arrives before the transaction starts, so that a slow sender holds no locks.
    with file_body.read_file(request._request) as (data, file):
        return _commit(spec, actor, request, partial(handler, **file), data, *file_body.fingerprint(**file))


def _commit(
    spec: Operation, actor: Actor, request: Request, handler: Handler, data: dict[str, Any], *other_input: str
) -> HttpResponse:
    if_match = request.headers.get("If-Match", "").strip()

    def write() -> HttpResponse:
        fields = validated(spec.body, data)
        if spec.takes_expected_version and if_match not in ("", "*"):
            fields["expected_version"] = _matched_version(if_match, fields.get("expected_version"))
        # The answer is read under the action's locks, so it shows exactly this change.
        with transaction.atomic() if spec.is_atomic else nullcontext():
            return success(handler(**fields), spec.status)

    key = request.headers.get(idempotency.HEADER)
    if key is None:
        return write()
    identity = [request.method, request.path.rstrip("/"), request.META.get("QUERY_STRING"), if_match, data]
    identity += [*other_input, *map(request.headers.get, spec.headers)]
    return idempotency.run_once(actor, key, identity, write, path=request.path, secrets=spec.secrets)


def _matched_version(if_match: str, in_body: int | None) -> int:
    match = re.fullmatch(r'(?:W/)?("?)([0-9]{1,9})\1', if_match)
    if not match:
        raise invalid("If-Match", 'Send the ETag that you were given, such as "3".')
    if in_body not in (None, int(match[2])):
        raise DomainError(Code.CONFLICT_VERSION, "If-Match and expected_version differ.", field="If-Match")
    return int(match[2])
