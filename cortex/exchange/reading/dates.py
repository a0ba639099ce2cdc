"""Read calendar dates. They have no time zone: a timestamp's day is the day that its author wrote."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass

from cortex.exchange.reading.vocabulary import MONTH_BY_NAME, any_of, fold

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|º)?"
_NAME = "(?P<name>" + "|".join(sorted(MONTH_BY_NAME, key=len, reverse=True)) + ")"
_GAP = r"[ ,./-]{0,3}(?:(?:of|del?) )?"
_FORMS = [
    re.compile(rf"(?<![^\W_]){form}(?!\d)")
    for form in (
        rf"{_YEAR} ?[-/._年] ?(?P<month>\d\d?) ?[-/._月] ?(?P<day>\d\d?)",
        rf"{_YEAR}(?P<month>[01]\d)(?P<day>[0-3]\d)",
        rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}[ ,./-]{{1,3}}{_YEAR}",
        rf"{_YEAR}[ ,./-]{_NAME}[ ./-]{_DAY}",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",
        rf"(?P<day>\d\d?)(?P<unordered>[/-])(?P<month>\d\d?)[/-]{_YEAR}",
    )
]
_HAS_YEAR = re.compile(_YEAR)
_TIME = r"(?:t|\s)?\d\d?:\d\d[\d:.]*z?"
_AROUND_A_DATE = re.compile(rf"{_TIME}|{any_of(['on', 'as of', 'since', 'am', 'seit', 'le', 'el'])}")


@dataclass(frozen=True)
class WrittenDate:
    """A date as written. `03/01/2025` has two readings, `13/01/2025` only the day-first one."""

    text: str
    day_first: datetime.date | None
    month_first: datetime.date | None

    def settle(self, order: str | None) -> datetime.date | None:
        if self.day_first and self.month_first and self.day_first != self.month_first:
            return {"day": self.day_first, "month": self.month_first}.get(order or "")
        return self.day_first or self.month_first


def find_date(text: str) -> WrittenDate | None:
    """The first date in the text."""
    if not _HAS_YEAR.search(text):
        return None
    folded = fold(text).translate(str.maketrans("‐‑–−", "----"))
    matches = [match for form in _FORMS if (match := form.search(folded))]
    for match in sorted(matches, key=re.Match.start):
        parts = match.groupdict()
        year, day = int(parts["year"]), int(parts["day"])
        month = MONTH_BY_NAME[parts["name"]] if "name" in parts else int(parts["month"])
        day_first = _date(year, month, day)
        month_first = _date(year, day, month) if "unordered" in parts else day_first
        if day_first or month_first:
            return WrittenDate(text[match.start() : match.end()], day_first, month_first)
    return None


def without_date(text: str) -> str:
    """The folded text, less its first date and the "on" that leads to it."""
    date = find_date(text)
    return _AROUND_A_DATE.sub("", fold(text.replace(date.text, " ", 1))) if date else fold(text)


def usual_order(dates: Iterable[WrittenDate]) -> str | None:
    """Whether a folder puts the "day" or the "month" first, if the dates that show it agree."""
    orders = {"day" if date.day_first else "month" for date in dates if not (date.day_first and date.month_first)}
    return orders.pop() if len(orders) == 1 else None


def _date(year: int, month: int, day: int) -> datetime.date | None:
    try:
        return datetime.date(year, month, day)
    except ValueError:
        return None
