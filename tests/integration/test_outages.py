"""Real processes throughout: web server, worker, scheduler, Redis, SMTP and a receiver."""

from contextlib import ExitStack

import httpx
from django.db import connection, transaction

from artifacts.models import Artifact
from cortex.accounts.models import Principal
from cortex.notifications.models import Mail, Notification, Reminder
from cortex.webhooks.actions import create_webhook
from cortex.webhooks.models import Delivery
from tests.runtime.server import PATIENCE_SECONDS, Background, running_server, wait_for


def make_review_due(team, name):
    owner = team.person(name, 2)
    Principal.objects.filter(id=owner.id).update(email=f"{name}@example.com")
    artifact = team.artifact("accepted", by=owner, title=f"The runbook that {name} keeps")
    Artifact.objects.filter(id=artifact.id).update(review_by_date=team.workspace.today())
    return owner


def reminded_by_mail(mailbox):
    return sorted(str(mail["To"]) for mail in mailbox if "review" in mail["Subject"].lower())


def start_thread(server, team, key):
    body = {"subcortex_id": team.subcortex.id, "title": "Is billing down?", "body_md": "Nothing was billed today."}
    response = httpx.post(
        f"{server.url}/api/v2/threads",
        json=body,
        headers={"Authorization": f"Bearer {key}"},
        trust_env=False,
        timeout=PATIENCE_SECONDS,
    )
    assert response.status_code == 201, response.text
    return response.json()["data"]["id"]


def subscribe(team, receiver):
    return create_webhook(actor=team.admin, workspace_id=team.workspace.id, url=receiver.url, events=["thread.created"])


def someone_waits_to_write_reminders():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_locks WHERE NOT granted AND relation = %s::regclass", [Reminder._meta.db_table]
        )
        return cursor.fetchone()


def test_plain_serve_sends_reminders_and_webhooks(team, environment, receiver, mailbox, new_home):
    make_review_due(team, "ada")
    webhook = subscribe(team, receiver)
    with running_server(new_home(), **environment) as server:
        thread_id = start_thread(server, team, team.key(team.member))
        wait_for(lambda: receiver.received and reminded_by_mail(mailbox), "the delivery and the reminder")
    (request,) = receiver.received
    assert request.json["subject"]["id"] == thread_id
    assert request.is_signed_with(webhook.secret)
    assert reminded_by_mail(mailbox) == ["ada@example.com"]
    assert "ERROR" not in server.output


def test_nothing_is_lost_or_doubled_when_a_worker_is_killed_and_redis_stops(
    team, environment, broker, receiver, mailbox, new_home
):
    owners = [make_review_due(team, name) for name in ("ada", "bob")]
    webhook, key = subscribe(team, receiver), team.key(team.admin)
    home, environment = new_home(), environment | {"REDIS_URL": broker.url}
    with ExitStack() as stack:

        def start(command):
            return stack.enter_context(Background(home, command, **environment))

        def deliveries_are_done(count):
            return Delivery.objects.filter(status="delivered").count() == count

        server = stack.enter_context(running_server(home, "--no-jobs", **environment))
        threads = [start_thread(server, team, key)]

        # The first worker dies in the middle of both a delivery and the reminders' transaction.
        receiver.is_stalling = True
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(f"LOCK {Reminder._meta.db_table} IN SHARE MODE")
            doomed, beat = start("worker"), start("beat")
            wait_for(lambda: receiver.stalled and someone_waits_to_write_reminders(), "both tasks to be under way")
            doomed.process.kill()
            doomed.process.wait()
        receiver.is_stalling = False
        worker = start("worker")
        threads.append(start_thread(server, team, key))
        wait_for(lambda: deliveries_are_done(2), "another worker to take over")

        # The worker and the scheduler must both outlive Redis, and requests must not notice.
        broker.stop()
        threads += [start_thread(server, team, key) for _ in range(3)]
        ping = f"{server.url}/api/v2/webhooks/{webhook.id}/ping"
        assert httpx.post(ping, headers={"Authorization": f"Bearer {key}"}, trust_env=False, timeout=60).is_success
        wait_for(lambda: "Connection" in worker.output + beat.output, "the outage to be noticed")
        broker.start()
        wait_for(lambda: deliveries_are_done(6), "the deliveries made during the outage")

        # A second scheduler sweeps at once, which spares us the minutes until the first one's next reminders.
        start("beat")
        wait_for(lambda: len(reminded_by_mail(mailbox)) >= 2 and not Mail.objects.exists(), "the reminders")

    assert sorted(request.json["subject"]["id"] for request in receiver.received) == sorted([*threads, webhook.id])
    assert reminded_by_mail(mailbox) == ["ada@example.com", "bob@example.com"]
    for owner in owners:
        kinds = Notification.objects.visible_to(owner).values_list("kind", flat=True)
        assert sorted(kinds) == ["decision", "reminder"]
