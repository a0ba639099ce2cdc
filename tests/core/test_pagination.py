from datetime import UTC, date, datetime, timedelta

import pytest

from artifacts.filters import ArtifactFilters
from cortex.core.pagination import NEWEST_FIRST, OLDEST_FIRST, paginate
from cortex.events.models import Event
from tests.refusals import refused

START = datetime(2040, 1, 1, tzinfo=UTC)


@pytest.fixture
def events(db):
    """In tied groups of seven, a microsecond apart."""
    return Event.objects.bulk_create(
        Event(id=f"e{n:03}", created_at=START + timedelta(0, 0, n // 7)) for n in range(105)
    )


def walk(page_at):
    page = page_at("")
    rows = page.rows
    while page.next_cursor:
        page = page_at(page.next_cursor)
        assert page.rows
        rows += page.rows
    return rows


@pytest.mark.parametrize("limit", [5, 7, 100])
def test_pages_give_each_row_once_despite_ties(events, limit):
    for order, expected in [(OLDEST_FIRST, events), (NEWEST_FIRST, events[::-1])]:
        assert walk(lambda cursor, o=order: paginate(Event.objects.all(), o, cursor=cursor, limit=limit)) == expected


def test_a_new_row_does_not_shift_the_next_page(events):
    cursor = paginate(Event.objects.all(), NEWEST_FIRST).next_cursor
    Event.objects.create(created_at=START + timedelta(days=1))
    assert paginate(Event.objects.all(), NEWEST_FIRST, cursor=cursor).rows[0] == events[-26]


def test_limits_and_counts_are_capped(events):
    page = paginate(Event.objects.all(), OLDEST_FIRST, limit=500, max_count=105)
    assert (len(page.rows), page.limit, page.total_count, page.total_count_capped) == (100, 100, 105, False)
    page = paginate(Event.objects.all(), OLDEST_FIRST, max_count=104)
    assert (len(page.rows), page.total_count, page.total_count_capped) == (25, 104, True)
    with refused("VALIDATION_ERROR", "limit"):
        paginate(Event.objects.all(), OLDEST_FIRST, limit=0)


def test_a_cursor_that_is_altered_or_from_another_order_is_refused(events):
    cursor = paginate(Event.objects.all(), OLDEST_FIRST).next_cursor
    other = paginate(Event.objects.all(), NEWEST_FIRST).next_cursor
    for bad in ("nonsense", cursor[1:], other, "é.\x00", "\ud800.\ud800"):
        with refused("PAGINATION_INVALID_CURSOR", "cursor"):
            paginate(Event.objects.all(), OLDEST_FIRST, cursor=bad)


def test_every_sort_of_artifacts_pages_through_ties_and_missing_dates(team):
    a, b, c, d = (
        team.artifact(title=title, review_by_date=day)
        for title, day in [
            ("banana bread", None),
            ("Cherry cake!", date(2040, 1, 2)),
            ("Banana bread", date(2040, 1, 1)),
            ("apple crumble", None),
        ]
    )
    for query, expected in [
        ({}, [d, c, b, a]),
        ({"sort": "created_at"}, [a, b, c, d]),
        ({"sort": "title"}, [d, a, c, b]),
        ({"sort": "-number"}, [d, c, b, a]),
        ({"sort": "vote_score"}, [a, b, c, d]),
        ({"sort": "review_by_date"}, [c, b, a, d]),
        ({"sort": "-review_by_date"}, [b, c, d, a]),
        ({"q": "banana"}, [c, a]),
    ]:
        filters = ArtifactFilters(query, actor=team.reader)
        assert walk(lambda cursor, filters=filters: filters.page(cursor=cursor, limit=1)) == expected, query
