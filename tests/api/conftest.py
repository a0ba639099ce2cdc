import pytest

from cortex.accounts.actor import ALL_SCOPES
from tests.api.client import Api
from tests.team import BODY


@pytest.fixture
def api(team):
    return lambda actor, scopes=ALL_SCOPES: Api.of(team, actor, scopes)


@pytest.fixture
def new_artifact(team):
    return {
        "workspace_id": team.workspace.id,
        "subcortex_id": team.subcortex.id,
        "type": "adr",
        "title": "Queue orders before billing",
        "body_md": BODY,
    }
