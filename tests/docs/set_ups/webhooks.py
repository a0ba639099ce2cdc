from contextlib import contextmanager

from tests.runtime.server import wait_for
from tests.webhooks.receiver import receiving


@contextmanager
def set_up(reader):
    yield
    workspace_id = reader.api("GET", f"/artifacts/{reader.environment['ARTIFACT_ID']}")["workspace_id"]
    with receiving() as receiver:
        fields = {"workspace_id": workspace_id, "url": receiver.url, "events": ["artifact.deprecated"]}
        webhook = reader.api("POST", "/webhooks", json=fields)
        reader.api("POST", f"/webhooks/{webhook['id']}/ping")
        (ping,) = wait_for(lambda: receiver.received, "the ping")
    is_genuine, signature = reader.names["is_genuine"], ping.headers["X-Cortex-Signature"]
    assert is_genuine(webhook["secret"], ping.body, signature)
    assert not is_genuine(webhook["secret"], ping.body + b" ", signature)
    assert not is_genuine(webhook["secret"], ping.body, "é")
