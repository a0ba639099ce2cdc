from urllib.parse import quote

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from artifacts.event_log import read_after
from cortex.core.pagination import read_cursor, write_cursor
from cortex.events.models import Event
from tests.refusals import refused

seeded = settings(max_examples=60, derandomize=True, deadline=None, database=None)
places = st.lists(st.text() | st.integers() | st.floats(allow_nan=False), min_size=1, max_size=3)


@seeded
@given(places)
def test_a_cursor_gives_back_its_place_in_its_own_order_only(place):
    cursor = write_cursor("title", place)
    assert cursor == quote(cursor)
    assert read_cursor("title", cursor) == place
    with refused("PAGINATION_INVALID_CURSOR", "cursor"):
        read_cursor("-title", cursor)


@seeded
@given(places, st.text(st.characters(exclude_categories=()) | st.sampled_from(".=A"), max_size=3), st.data())
def test_a_cursor_that_is_changed_anywhere_is_refused(place, inserted, data):
    cursor = write_cursor("title", place)
    start = data.draw(st.integers(0, len(cursor)))
    changed = cursor[:start] + inserted + cursor[data.draw(st.integers(start, len(cursor))) :]
    assume(changed != cursor)
    with refused("PAGINATION_INVALID_CURSOR", "cursor"):
        read_cursor("title", changed)


@pytest.mark.django_db
@seeded
@given(st.text("0123456789-+_. \n\0٣²", min_size=1, max_size=25))
def test_an_empty_log_takes_no_cursor_but_zero(cursor):
    if set(cursor) == {"0"} and len(cursor) <= 18:
        assert read_after(Event.objects.all(), cursor, 1).cursor == "0"
    else:
        with refused("PAGINATION_INVALID_CURSOR", "cursor"):
            read_after(Event.objects.all(), cursor, 1)
