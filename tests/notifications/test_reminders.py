from datetime import UTC, date, datetime, time, timedelta

import pytest
import time_machine

from artifacts.models import Artifact
from cortex.accounts.actor import Actor
from cortex.accounts.models import Membership, Workspace
from cortex.notifications.inbox import forget_old, inbox_of
from cortex.notifications.models import Mail, Notification, Reminder
from cortex.notifications.outbox import send_due_mail
from cortex.notifications.reminders import send_reminders
from tests.concurrency import race

DUE = date(2031, 3, 23)


def sweep(days_late):
    with time_machine.travel(datetime.combine(DUE + timedelta(days_late), time(12), UTC)):
        return send_reminders()


def days_told(actor):
    digests = Notification.objects.filter(recipient_id=actor.id, kind="reminder").order_by("day")
    return [(digest.day - DUE).days for digest in digests]


def test_the_owner_hears_before_on_and_weekly_after_and_stewards_from_two_weeks_late(team):
    team.artifact("accepted", review_by_date=DUE)
    team.artifact("deprecated", review_by_date=DUE + timedelta(1))
    for day in (-15, -14, -13, -7, -1, 0, 1, 6, 7, 13, 14, 15, 21):
        sweep(day)
    assert (days_told(team.owner), days_told(team.steward)) == ([-14, 0, 7, 14, 21], [14, 21])


def test_stewards_hear_at_once_when_the_owner_is_gone(team):
    team.artifact("accepted", review_by_date=DUE)
    sweep(0)
    Membership.objects.filter(principal_id=team.owner.id).delete()
    sweep(2)
    assert (days_told(team.owner), days_told(team.steward)) == ([0], [2])


def test_missed_days_make_one_digest_and_a_day_has_only_one(team, heard):
    for days in (0, 3):
        team.artifact("accepted", review_by_date=DUE + timedelta(days))
    heard(team.owner)
    sweep(11)
    assert heard(team.owner) == ["2 artifacts to review"]
    team.artifact("accepted", review_by_date=DUE)
    assert (sweep(11), sweep(12), sweep(13)) == (0, 1, 0)


def test_a_new_review_date_starts_afresh(team):
    team.artifact("accepted", review_by_date=DUE)
    sweep(0)
    Artifact.objects.update(review_by_date=DUE + timedelta(30))
    for day in (7, 15, 16, 30):
        sweep(day)
    assert days_told(team.owner) == [0, 16, 30]


@pytest.mark.parametrize(
    ("zone", "midnights"),
    [
        ("Pacific/Kiritimati", ["03-08T10:00", "03-22T10:00", "03-29T10:00"]),
        ("America/New_York", ["03-09T05:00", "03-23T04:00", "03-30T04:00"]),  # Clocks go forward on 9 March.
        ("Europe/Berlin", ["03-08T23:00", "03-22T23:00", "03-29T23:00", "04-05T22:00"]),  # And here on 30 March.
    ],
)
def test_a_reminder_falls_due_at_the_workspaces_midnight(team, zone, midnights):
    team.artifact("accepted", review_by_date=DUE)
    Workspace.objects.update(time_zone=zone)
    for earlier, midnight in enumerate(datetime.fromisoformat(f"2031-{each}Z") for each in midnights):
        for moment, count in ((midnight - timedelta(seconds=1), earlier), (midnight, earlier + 1)):
            with time_machine.travel(moment, tick=False):
                send_reminders()
            assert len(days_told(team.owner)) == count


@pytest.mark.django_db(transaction=True)
def test_two_schedulers_and_two_workers_double_nothing(team, mailbox, reachable):
    reachable(team.owner)
    team.artifact("accepted", review_by_date=team.workspace.today() + timedelta(2))
    assert sorted(race(send_reminders, send_reminders)) == [0, 1]
    assert (Reminder.objects.count(), Mail.objects.count()) == (1, 1)
    assert sorted(race(send_due_mail, send_due_mail)) == [0, 1]
    assert [mail["Subject"] for mail in mailbox] == ["1 artifact to review"]


def test_a_digest_keeps_a_sensitive_title_out_of_mail_and_goes_with_clearance(team, mailbox, reachable):
    owner = reachable(team.cleared)
    artifact = team.artifact("accepted", sensitivity="sensitive", review_by_date=team.workspace.today() + timedelta(2))
    send_reminders()
    send_due_mail()
    for part in mailbox[0].iter_parts():
        assert artifact.id in part.get_content()
        assert "Queue" not in part.get_content()
    assert inbox_of(owner).count() == 1
    Membership.objects.update(has_clearance=False)
    assert inbox_of(Actor.of(owner.principal)).count() == 0


def test_old_digests_are_forgotten(team):
    team.artifact("accepted", review_by_date=DUE)
    sweep(0)
    sweep(7)
    with time_machine.travel(DUE + timedelta(92)):
        forget_old()
    assert (days_told(team.owner), Reminder.objects.count()) == ([7], 1)
