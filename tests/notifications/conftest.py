import pytest

from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal
from cortex.notifications.dispatch import dispatch_events
from cortex.notifications.inbox import inbox_of
from cortex.notifications.wording import put_in_words


@pytest.fixture
def heard():
    """`heard(actor)` is the headlines that have reached their inbox since the last time of asking."""
    seen = set()

    def since_last_time(actor):
        dispatch_events()
        actor = Actor.of(actor.principal)
        rows = list(inbox_of(actor).exclude(id__in=seen).order_by("id"))
        seen.update(row.id for row in rows)
        return [told.headline for told in put_in_words(actor, rows).values()]

    return since_last_time


@pytest.fixture
def reachable():
    def give_address(actor):
        Principal.objects.filter(id=actor.id).update(email=f"{actor.principal.handle}@example.com")
        return actor

    return give_address
