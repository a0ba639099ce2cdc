"""A workspace with one person of each tier, an agent and an outsider, shared by every test."""

import pytest

from tests.team import Team


@pytest.fixture
def team(db):
    return Team()
