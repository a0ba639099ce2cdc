"""When to try again, and after how long."""

import random
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from time import sleep

import httpx

FIRST_WAIT = 0.5


@dataclass
class Patience:
    """What one call has left."""

    retries: int
    max_wait: float
    failures: int = 0

    def waited(self, response: httpx.Response | None = None) -> bool:
        """Wait before another attempt, or say at once that none should be made."""
        asked = None if response is None else retry_after(response)
        if self.failures >= self.retries or (asked or 0) > self.max_wait:
            return False
        # The jitter keeps the jobs that one outage stopped from all returning together.
        backoff = min(FIRST_WAIT * 2 ** min(self.failures, 16) * random.uniform(0.5, 1), self.max_wait)
        self.failures += 1
        sleep(backoff if asked is None else asked)
        return True

    def renew(self) -> None:
        """For a transfer that got further."""
        self.failures = 0


def may_pass(response: httpx.Response) -> bool:
    return response.status_code == httpx.codes.TOO_MANY_REQUESTS or response.is_server_error


def retry_after(response: httpx.Response) -> float | None:
    value = response.headers.get("Retry-After", "").strip()
    if value.isdecimal():
        return float(value)
    if until := _moment(value):
        # By the server's clock, since ours may be wrong.
        now = _moment(response.headers.get("Date", "")) or datetime.now(UTC)
        return max((until - now).total_seconds(), 0)
    return None


def _moment(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
