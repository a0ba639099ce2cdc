from ipaddress import ip_network

import pytest

from cortex.webhooks.actions import create_webhook
from tests.webhooks.receiver import receiving


@pytest.fixture
def receiver(settings):
    settings.WEBHOOK_ALLOW = [ip_network("127.0.0.1")]
    with receiving() as server:
        yield server


@pytest.fixture
def hook(team, receiver):
    def create(*events, **fields):
        return create_webhook(
            actor=team.admin, workspace_id=team.workspace.id, url=receiver.url, events=events, **fields
        )

    return create
