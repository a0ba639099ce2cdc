import pytest

from artifacts.invariants import violations


@pytest.fixture(autouse=True)
def invariants_hold(team):
    yield
    assert list(violations()) == []
