from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.request import Request

from cortex.accounts.actor import Actor
from cortex.accounts.authentication import actor_for_header
from cortex.accounts.models import Principal


class BearerKey(BaseAuthentication):
    """The API takes keys only. It never reads a session cookie, so it needs no CSRF token."""

    def authenticate(self, request: Request) -> tuple[Principal, Actor]:
        actor = actor_for_header(request.META.get("HTTP_AUTHORIZATION", ""))
        return actor.principal, actor


class BearerKeyScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerKey
    name = "apiKey"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "A key from `cortex token add` or from Settings."}
