import pytest
from django.db import OperationalError


@pytest.mark.parametrize("place", ["cortex.web.middleware.Actor.of", "cortex.web.views.home.current_workspace"])
def test_a_page_says_when_the_database_is_away(team, visit, monkeypatch, place):
    def fail(*args):
        raise OperationalError

    client = visit(team.reader)
    monkeypatch.setattr(place, fail)
    response = client.get("/")
    assert (response.status_code, response["Retry-After"]) == (503, "2")
    assert "The database is not answering" in response.text
