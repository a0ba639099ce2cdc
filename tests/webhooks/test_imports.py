from cortex.notifications.dispatch import dispatch_events
from cortex.notifications.inbox import inbox_of
from cortex.webhooks import deliveries
from cortex.webhooks.models import Delivery
from tests.exchange.folders import adr, write
from tests.exchange.test_import import FILES, NEW, run


def test_an_import_floods_neither_webhooks_nor_inboxes(team, hook, tmp_path):
    people = [team.admin, team.steward]
    hook("artifact.*", "asset.*", "observation.*", "thread.*")

    def news():
        deliveries.queue_new_events()
        dispatch_events()
        return Delivery.objects.count(), sum(inbox_of(person).count() for person in people)

    run(write(tmp_path, {**FILES, "0009-x.md": adr(status="Proposed", more="[costs](a.csv)"), "a.csv": "1,2"}))
    assert run(write(tmp_path, {NEW: FILES[NEW] + "\nMore.\n"}))[NEW]["action"] == "updated"
    assert news() == (0, 0)
    team.artifact("proposed")
    assert all(news())
