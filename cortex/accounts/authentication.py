from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.accounts.models import ApiKey
from cortex.core.errors import Code, DomainError
from cortex.core.prepared import prepared
from cortex.core.secrets import digest

# Noting every use would turn each read into a write.
LAST_USED_PRECISION = timedelta(minutes=5)


def actor_for_header(authorization: str) -> Actor:
    scheme, _, secret = authorization.strip().partition(" ")
    if scheme and scheme.lower() != "bearer":
        raise DomainError(Code.AUTH_INVALID_TOKEN, "The Authorization header must read: Bearer <key>.")
    if not secret:
        raise DomainError(Code.AUTH_MISSING_TOKEN, "Send an API key as: Authorization: Bearer <key>.")
    return actor_for_key(secret.strip())


def actor_for_key(secret: str) -> Actor:
    if not (found := _key(digest=digest(secret))):
        raise DomainError(Code.AUTH_INVALID_TOKEN, "This API key is not known.")
    [key] = found
    if key.revoked_at or not key.principal.is_active:
        raise DomainError(Code.AUTH_REVOKED_TOKEN, "This API key was revoked.")
    if key.is_expired:
        raise DomainError(Code.AUTH_EXPIRED_TOKEN, "This API key has expired.")

    now = timezone.now()
    if key.last_used_at is None or now - key.last_used_at > LAST_USED_PRECISION:
        ApiKey.objects.filter(id=key.id).update(last_used_at=now)
    return Actor.of(key.principal, key.scopes)


@prepared
def _key(*, digest: str) -> QuerySet[ApiKey]:
    return ApiKey.objects.select_related("principal").filter(digest=digest)
