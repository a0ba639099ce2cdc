from datetime import timedelta

import time_machine
from django.utils import timezone

from artifacts.models import Artifact
from cortex.webhooks import actions, deliveries
from cortex.webhooks.models import Delivery, Webhook
from tests.api.client import Api
from tests.refusals import refused


def sweep():
    deliveries.queue_new_events()
    for webhook_id in deliveries.waiting_webhook_ids():
        while deliveries.send_next(webhook_id):
            pass


def test_only_chosen_new_events_of_the_workspace_are_sent_and_signed(team, hook, receiver):
    team.artifact("accepted")
    webhook = hook("artifact.accepted")
    artifact = team.artifact("accepted")
    team.other_team.artifact("accepted")
    team.admin.record("artifact.accepted", artifact, imported=True)
    sweep()
    sweep()
    (request,) = receiver.received
    assert request.is_signed_with(webhook.secret)
    assert request.headers["X-Cortex-Event"] == "artifact.accepted"
    assert request.headers["X-Cortex-Delivery-Id"] == Delivery.objects.get(status="delivered").id
    assert (request.json["subject"]["id"], request.json["subject"]["title"]) == (artifact.id, artifact.title)


def test_sensitivity_is_judged_when_sending(team, hook, receiver):
    hook("artifact.created")
    artifact = team.artifact()
    deliveries.queue_new_events()
    Artifact.objects.update(sensitivity="sensitive")
    sweep()
    body = receiver.received[0].json
    assert (set(body["subject"]), body["actor"], body["data"]) == ({"id", "url"}, {"id": artifact.owner_id}, {})


def test_users_text_stays_text_in_a_slack_message(team, hook, receiver):
    hook("comment.*", format="slack")
    team.comment(team.thread(title="Tell <!channel> & @here").id)
    sweep()
    assert receiver.received[0].json["text"].endswith("|Tell &lt;!channel&gt; &amp; @\u200bhere>")


def test_a_redirect_is_a_failure_that_is_retried_then_given_up_until_redelivered(team, hook, receiver):
    webhook, receiver.status = hook("thread.*"), 307
    delivery = actions.ping(actor=team.admin, webhook_id=webhook.id)
    sweep()
    for wait in deliveries.RETRY_AFTER:
        delivery.refresh_from_db()
        assert delivery.next_attempt_at - delivery.last_attempt_at == wait
        with time_machine.travel(delivery.next_attempt_at):
            sweep()
    delivery.refresh_from_db()
    assert (delivery.status, [request.path for request in receiver.received]) == ("failed", ["/hook"] * 8)
    receiver.status = 204
    actions.redeliver(actor=team.admin, webhook_id=webhook.id, delivery_id=delivery.id)
    sweep()
    assert Delivery.objects.get().status == "delivered"


def test_a_claim_keeps_others_off_until_its_lease_ends(team, hook, receiver):
    webhook = hook("thread.*")
    actions.ping(actor=team.admin, webhook_id=webhook.id)
    lease = deliveries.claim(webhook.id).webhook.leased_until
    assert not deliveries.send_next(webhook.id)
    with time_machine.travel(lease):
        assert deliveries.send_next(webhook.id)
    assert len(receiver.received) == 1


def test_old_deliveries_are_pruned(team, hook):
    webhook = hook("thread.*")
    old, new = (actions.ping(actor=team.admin, webhook_id=webhook.id) for _ in range(2))
    Delivery.objects.filter(id=old.id).update(created_at=timezone.now() - timedelta(days=31))
    deliveries.prune()
    assert list(Delivery.objects.all()) == [new]


def test_the_number_of_webhooks_is_limited(hook):
    for _ in range(actions.MAX_WEBHOOKS):
        hook("*")
    with refused("CONFLICT_STATE_TRANSITION"):
        hook("*")


def test_admins_manage_webhooks_through_the_api(team, receiver):
    admin, steward = Api.of(team, team.admin), Api.of(team, team.steward)
    body = {"workspace_id": team.workspace.id, "url": receiver.url, "events": ["thread.*"]}
    created = admin.post("/webhooks", body).data
    path = f"/webhooks/{created['id']}"
    assert created["secret"] not in admin.get(path).text + admin.get("/webhooks").text
    assert (steward.post("/webhooks", body).status, steward.get(path).status) == (403, 403)
    assert steward.get("/webhooks").data == []
    assert Api.of(team, team.outsider).post(f"{path}/ping").status == 404
    secret = admin.post(f"{path}/rotate-secret").data["secret"]
    ping = admin.post(f"{path}/ping").data
    sweep()
    assert secret != created["secret"]
    assert receiver.received[0].is_signed_with(secret)
    assert [row["response_status"] for row in admin.get(f"{path}/deliveries").data] == [200]
    assert admin.post(f"{path}/deliveries/{ping['id']}/redeliver").data["status"] == "pending"
    assert admin.patch(path, {"is_active": False}).data["is_active"] is False
    sweep()
    assert len(receiver.received) == 1
    assert admin.delete(path).status == 204


def test_the_pages_show_the_secret_once_and_then_the_log(team, receiver, client):
    client.force_login(team.admin.principal)
    index = "/w/acme/settings/webhooks"
    page = client.post(index, {"url": receiver.url, "format": "json", "events": ["thread.*"], "is_active": "on"})
    webhook = Webhook.objects.get()
    assert webhook.secret in page.text
    receiver.status = 500
    client.post(f"{index}/{webhook.id}/ping")
    sweep()
    pages = client.get(f"{index}/{webhook.id}").text + client.get(index).text
    assert "The reply was 500." in pages
    assert webhook.secret not in pages
    client.force_login(team.steward.principal)
    assert client.get(index).status_code == 403


def test_deleting_a_webhook_asks_first(team, hook, client):
    client.force_login(team.admin.principal)
    path = f"/w/acme/settings/webhooks/{hook('*').id}"
    assert f'href="{path}/delete"' in client.get(path).text
    assert "Delete this webhook?" in client.get(f"{path}/delete").text
    assert Webhook.objects.exists()
    client.post(f"{path}/delete")
    assert not Webhook.objects.exists()
