import re

from cortex.webhooks.topics import TOPICS

WEBHOOKS = "/w/acme/settings/webhooks"


def unfolded(page):
    return re.findall(r'class="topics" open>\s*<summary>(.*?)<', page.text)


def test_every_event_is_offered_once_and_only_chosen_subjects_are_unfolded(team, visit):
    client = visit(team.admin)
    page = client.get(WEBHOOKS)
    assert re.findall(r'name="events" value="(.*?)"', page.text) == TOPICS
    assert unfolded(page) == ["Artifact events"]
    refused = client.post(WEBHOOKS, {"url": "", "format": "json", "events": ["asset.created", "thread.*"]})
    assert unfolded(refused) == ["Thread events", "File events"]
