import pytest

from cortex.webhooks.actions import create_webhook


@pytest.fixture
def hook(team, receiver):
    def create(*events, **fields):
        return create_webhook(
            actor=team.admin, workspace_id=team.workspace.id, url=receiver.url, events=events, **fields
        )

    return create
