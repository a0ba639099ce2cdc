import pytest

from tests.routes.stage import Stage, rolled_back
from tests.team import Team


@pytest.fixture(scope="module")
def stage(django_db_setup, django_db_blocker):
    """One for a whole file, in a transaction that never commits."""
    with django_db_blocker.unblock(), rolled_back():
        yield Stage(Team())
