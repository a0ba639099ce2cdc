from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.request import Request

from cortex.accounts.actor import Actor
from cortex.accounts.authentication import actor_for_key
from cortex.accounts.models import Principal
from cortex.core.errors import Code, DomainError


class BearerKey(BaseAuthentication):
    """The API takes keys only. It never reads a session cookie, so it needs no CSRF token."""

    def authenticate(self, request: Request) -> tuple[Principal, Actor]:
        scheme, _, secret = request.META.get("HTTP_AUTHORIZATION", "").strip().partition(" ")
        if scheme and scheme.lower() != "bearer":
            raise DomainError(Code.AUTH_INVALID_TOKEN, "The Authorization header must read: Bearer <key>.")
        if not secret:
            raise DomainError(Code.AUTH_MISSING_TOKEN, "Send an API key as: Authorization: Bearer <key>.")
        actor = actor_for_key(secret.strip())
        return actor.principal, actor


class BearerKeyScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerKey
    name = "apiKey"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "A key from `cortex token add` or from Settings."}
