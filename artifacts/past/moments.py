"""What someone means by a date or a timestamp."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from cortex.core.errors import invalid

_FORM = re.compile(r"(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.(\d{1,9}))?)?)(Z|[-+ ]\d\d(?::?\d\d)?)?)?")
_YEARS = range(1900, 9000)


@dataclass(frozen=True)
class AsOf:
    day: date
    clock: time | None = None
    """Without an offset, it is read on each workspace's own clock."""

    @classmethod
    def parse(cls, text: str, field: str = "as_of") -> "AsOf":
        message = "Give a date such as 2025-03-14, or a timestamp such as 2025-03-14T09:30:00Z, from 1900 on."
        if not (match := _FORM.fullmatch(text.strip().upper())):
            raise invalid(field, message)
        # An unescaped + in an address arrives as a space.
        fraction, offset = match[3] or "", (match[4] or "").replace(" ", "+")
        try:
            day, clock = date.fromisoformat(match[1]), time.fromisoformat(match[2] + offset) if match[2] else None
        except ValueError:
            raise invalid(field, message) from None
        if day.year not in _YEARS:
            raise invalid(field, message)
        if clock is not None and len(fraction) <= 3:
            # The API cuts its timestamps to milliseconds, and each has to include the change that it stamps.
            clock = clock.replace(microsecond=clock.microsecond + 999)
        return cls(day, clock)

    def instant(self, time_zone: str) -> datetime:
        """The last instant that counts."""
        zone = ZoneInfo(time_zone)
        if self.clock is None:
            midnight = datetime.combine(self.day + timedelta(days=1), time.min, zone)
            return midnight.astimezone(UTC) - timedelta(microseconds=1)
        return datetime.combine(self.day, self.clock, self.clock.tzinfo or zone).astimezone(UTC)
