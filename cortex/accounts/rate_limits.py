"""Requests a minute, by the caller's highest tier. Counted in PostgreSQL, so that all workers agree."""

import time
from dataclasses import dataclass

from django.conf import settings

from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.core.errors import Code, DomainError
from cortex.core.prepared import execute

WINDOW_SECONDS = 60
PIECES_PER_REQUEST = 20

_COUNT = """
    INSERT INTO accounts_ratewindow AS rate (principal_id, ends_at, count) VALUES (%(principal)s, %(end)s, 1)
    ON CONFLICT (principal_id) DO UPDATE SET
        count = CASE WHEN rate.ends_at > %(now)s THEN rate.count + 1 ELSE 1 END,
        ends_at = CASE WHEN rate.ends_at > %(now)s THEN rate.ends_at ELSE excluded.ends_at END
    RETURNING count, ends_at
"""


@dataclass(frozen=True)
class Allowance:
    limit: int
    used: int
    ends_at: int
    seconds_left: int

    @property
    def headers(self) -> dict[str, str]:
        headers = {
            "X-RateLimit-Limit": str(self.limit),
            "X-RateLimit-Remaining": str(max(self.limit - self.used, 0)),
            "X-RateLimit-Reset": str(self.ends_at),
        }
        return headers | {"Retry-After": str(self.seconds_left)} if self.used > self.limit else headers

    def require(self) -> None:
        if self.used > self.limit:
            message = f"The limit is {self.limit} requests a minute. Try again in {self.seconds_left} s."
            raise DomainError(Code.RATE_LIMIT_EXCEEDED, message)


def count_request(actor: Actor, *, is_piece: bool = False) -> Allowance | None:
    """The pieces of resumable uploads have a larger allowance of their own, since one file may be hundreds."""
    if not settings.RATE_LIMITS:
        return None
    tier = max((membership.tier for membership in actor.memberships.values()), default=Tier.READER)
    counter, factor = (f"{actor.id}+", PIECES_PER_REQUEST) if is_piece else (actor.id, 1)
    now = int(time.time())
    [(used, ends_at)] = execute(_COUNT, {"principal": counter, "now": now, "end": now + WINDOW_SECONDS})
    return Allowance(settings.RATE_LIMITS[tier] * factor, used, ends_at, ends_at - now)
