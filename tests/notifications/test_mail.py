from datetime import timedelta
from urllib.parse import urlsplit

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from cortex.accounts.models import Membership
from cortex.notifications.dispatch import dispatch_events
from cortex.notifications.models import Mail, Notification
from cortex.notifications.outbox import claim_next, send_due_mail
from cortex.notifications.preferences import preferences_of, set_preferences, stop_mail


@pytest.fixture
def comment(team, reachable):
    def on_the_owners_draft(**fields):
        owner = reachable(team.cleared)
        team.comment(team.artifact(by=owner, **fields).thread_id, by=team.admin, body_md="Is `<b>` & co safe?")
        dispatch_events()

    return on_the_owners_draft


def send_after(**time):
    with time_machine.travel(timezone.now() + timedelta(**time)):
        return send_due_mail()


@pytest.mark.parametrize("title", ["<i>Größe</i> & 队列", "=?utf-8?q?a=0ABcc:_x?= <i>" + "long " * 50 + "end"])
def test_users_text_stays_text(mailbox, comment, title):
    comment(title=title)
    send_due_mail()
    text, html = (part.get_content() for part in mailbox[0].iter_parts())
    assert mailbox[0]["Subject"].strip() == f"Admin commented on ADR-0001 {title}"
    assert "> Is <b> & co safe?" in text
    assert "Is &lt;b&gt; &amp; co safe?" in html
    assert "<i>" not in html


def test_sensitive_mail_carries_only_a_link(mailbox, comment):
    comment(sensitivity="sensitive")
    send_due_mail()
    whole = mailbox[0]["Subject"] + "".join(part.get_content() for part in mailbox[0].iter_parts())
    assert "/comments/comment_" in whole
    assert [word for word in ("Queue", "safe", "Admin", "ADR-") if word in whole] == []


@pytest.mark.parametrize("change", ["clearance", "preference"])
def test_rights_and_wishes_are_checked_when_sending(team, mailbox, comment, change):
    comment(sensitivity="sensitive")
    if change == "clearance":
        Membership.objects.update(has_clearance=False)
    else:
        stop_mail(actor=team.cleared, kinds=["comment"])
    assert (Mail.objects.count(), send_due_mail(), Mail.objects.count(), mailbox) == (1, 0, 0, [])


def test_a_refused_mail_is_retried_ever_later_under_one_id(mailbox, comment):
    comment()
    mailbox.refusal = "451 Later"
    assert (send_due_mail(), send_after(seconds=11)) == (0, 0)
    mailbox.refusal = ""
    assert (send_after(seconds=25), send_after(seconds=60), send_after(days=1)) == (0, 1, 0)
    assert mailbox[0]["Message-ID"].startswith(f"<{Notification.objects.get().id}@")


def test_a_dead_workers_claim_runs_out(mailbox, comment):
    comment()
    claim_next()
    assert (send_due_mail(), send_after(minutes=3)) == (0, 1)


def test_stale_mail_is_dropped(mailbox, comment):
    comment()
    assert (send_after(days=4), Mail.objects.count()) == (0, 0)


def test_without_a_mail_server_the_inbox_works_and_nothing_piles_up(team, comment, heard):
    comment()
    assert (len(heard(team.cleared)), Mail.objects.count()) == (1, 0)


def test_a_kind_can_go_by_mail_only(team, mailbox, comment, heard):
    set_preferences(actor=team.cleared, changes={"comment": {"inbox": False}})
    comment()
    assert (heard(team.cleared), send_due_mail()) == ([], 1)


def test_unsubscribing_works_signed_out_and_only_by_post(team, mailbox, comment):
    def stopped():
        return [kind for kind, row in preferences_of(team.cleared.id).items() if not row.mail]

    comment()
    send_due_mail()
    assert mailbox[0]["List-Unsubscribe-Post"] == "List-Unsubscribe=One-Click"
    path, client = urlsplit(mailbox[0]["List-Unsubscribe"].strip(" <>")).path, Client(enforce_csrf_checks=True)
    assert (client.get(path).status_code, stopped()) == (200, [])
    assert client.post(path.replace("comment", "mention")).status_code == 404
    assert (client.post(path, {"List-Unsubscribe": "One-Click"}).status_code, stopped()) == (200, ["comment"])
    client.post(path, {"everything": ""})
    assert stopped() == list(preferences_of(team.cleared.id))
