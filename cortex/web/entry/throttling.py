from allauth.core import ratelimit
from django.http import HttpRequest

from cortex.core.errors import Code, DomainError


def throttle(request: HttpRequest, action: str, key: str | None = None) -> None:
    """Count an attempt against one of ACCOUNT_RATE_LIMITS."""
    if not ratelimit.consume(request, action=action, key=key):
        raise DomainError(Code.RATE_LIMIT_EXCEEDED, "Too many attempts. Wait a few minutes and try again.")
