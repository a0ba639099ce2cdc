import re
from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from cortex.accounts.actions import invitations, passwords
from cortex.accounts.actions.members import add_member, update_member
from cortex.accounts.actions.principals import update_principal
from cortex.accounts.actor import Actor
from cortex.accounts.models import Invitation, Membership
from cortex.notifications.outbox import send_due_mail
from tests.concurrency import race
from tests.refusals import outcome, refused
from tests.team import Team
from tests.web.pages import words

PASSWORD, NEW_PASSWORD = "correct horse battery", "staple the whole thing"
INVITATIONS = "/w/acme/settings/invitations"


def link_in(text):
    return re.search(r"http://127.0.0.1:8000(/[\w/-]+)", text)[1]


def invite(team, **values):
    return invitations.invite(actor=team.admin, workspace_id=team.workspace.id, tier=3, **values)


def sign_in(password, login="member", **extra):
    return Client().post("/sign-in", {"login": login, "password": password}, **extra)


@pytest.fixture
def member(team):
    return update_principal(actor=team.member, principal_id=team.member.id, email="m@example.com", password=PASSWORD)


def test_an_invitation_needs_no_mail_survives_a_mistake_and_works_once(team, visit, client):
    link = link_in(visit(team.admin).post(INVITATIONS, {"tier": 3, "has_clearance": "on"}).text)
    assert link.split("/")[-1] not in str(Invitation.objects.values().get())
    assert client.post(link, {"handle": "ana", "password": "short"}).status_code == 400
    assert client.post(link, {"handle": "ana", "password": PASSWORD}).url == "/w/acme/"
    joined = Membership.objects.get(principal__handle="ana")
    assert (joined.tier, joined.has_clearance) == (3, True)
    assert Client().get(link).status_code == 404


def test_someone_with_an_account_joins_with_it_and_a_member_leaves_the_link_unused(team, visit):
    link = link_in(invite(team).url)
    assert "already" in words(visit(team.reader).post(link))
    visit(team.outsider).post(link)
    assert team.workspace.memberships.get(principal=team.outsider.principal).tier == 3


def test_an_invitation_ends_with_time_revocation_or_its_senders_tier(team, visit, client):
    revoked, other = invite(team), link_in(invite(team).url)
    visit(team.admin).post(f"{INVITATIONS}/{revoked.invitation.id}/revoke")
    assert [client.get(link).status_code for link in (link_in(revoked.url), other)] == [404, 200]
    with time_machine.travel(timezone.now() + timedelta(days=8)):
        assert client.get(other).status_code == 404
    second = team.person("second", 4)
    for tier in (3, 4):
        update_member(actor=second, workspace_id=team.workspace.id, principal_id=team.admin.id, tier=tier)
        assert client.get(other).status_code == 404


def test_of_two_who_use_one_invitation_at_once_one_joins(transactional_db):
    token = invite(Team()).url.split("/")[-1]
    results = race(*(lambda h=h: invitations.sign_up(token=token, handle=h, password=PASSWORD) for h in "ab"))
    assert sorted(map(outcome, results)) == ["RESOURCE_NOT_FOUND", "ok"]


def test_an_invitation_is_mailed_and_a_refused_mail_still_leaves_the_link(team, visit, mailbox, client):
    admin, values = visit(team.admin), {"tier": 2, "email": "ana@example.com"}
    shown = link_in(admin.post(INVITATIONS, values).text)
    assert [(mail["To"], link_in(mail.get_content())) for mail in mailbox] == [("ana@example.com", shown)]
    mailbox.refusal = "554 No"
    page = admin.post(INVITATIONS, values)
    assert "couldn’t be sent" in words(page)
    assert client.get(link_in(page.text)).status_code == 200


def test_a_mailed_password_link_ignores_the_host_works_once_and_signs_others_out(team, member, visit, mailbox, client):
    elsewhere = visit(Actor.of(member))
    for email in ("M@example.com", "nobody@example.com"):
        assert client.post("/reset-password", {"email": email}, HTTP_HOST="localhost:9").url == "/sign-in"
    assert mailbox == []  # Nothing happens in the request that its timing could give away.
    send_due_mail()
    (mail,) = mailbox
    link = link_in(mail.get_content())
    with time_machine.travel(timezone.now() + timedelta(minutes=61)):
        assert client.get(link).status_code == 404
    assert client.post(link, {"password": NEW_PASSWORD}).status_code == 302
    assert client.get(link).status_code == 404
    assert sign_in(NEW_PASSWORD).status_code == 302
    assert elsewhere.get("/settings/profile").url.startswith("/sign-in")


def test_one_address_gets_only_three_reset_mails_at_a_time(member, mailbox, client):
    statuses = [client.post("/reset-password", {"email": member.email}).status_code for _ in range(4)]
    send_due_mail()
    assert (statuses, len(mailbox)) == ([302, 302, 302, 429], 3)


def test_an_admins_password_link_never_opens_another_workspace(team, member, visit, client):
    link = link_in(visit(team.admin).post(f"/w/acme/settings/members/{member.id}/password-link").text)
    assert client.get(link).status_code == 200
    add_member(actor=team.outsider, workspace_id=team.other_team.workspace.id, handle="member", tier=0)
    assert client.get(link).status_code == 404
    with refused("AUTHZ_FORBIDDEN"):
        passwords.issue_password_link(actor=team.admin, principal_id=member.id)
    operators = passwords.issue_password_link(actor=Actor.system(), principal_id=member.id)
    assert client.get(link_in(operators)).status_code == 200


def test_changing_the_password_or_address_needs_the_current_password(member, visit):
    me = visit(Actor.of(member))
    assert me.post("/settings/profile", {"display_name": "M", "email": "x@example.com"}).status_code == 400
    assert me.post("/settings/password", {"current_password": "no", "password": NEW_PASSWORD}).status_code == 400
    me.post("/settings/password", {"current_password": PASSWORD, "password": NEW_PASSWORD})
    assert me.get("/settings/profile").status_code == 200
    assert sign_in(NEW_PASSWORD).status_code == 302


def test_five_wrong_passwords_lock_an_account_for_five_minutes_under_any_host(member):
    for attempt in range(5):
        sign_in("wrong", HTTP_HOST=f"localhost:{8000 + attempt}")
    assert "Too many failed attempts" in words(sign_in(PASSWORD))
    with time_machine.travel(timezone.now() + timedelta(minutes=6)):
        assert sign_in(PASSWORD).status_code == 302


@pytest.mark.parametrize(("proxies", "is_let_in"), [(0, False), (1, True), (2, False)])
def test_a_forwarded_address_counts_only_behind_a_declared_proxy(member, settings, proxies, is_let_in):
    settings.ALLAUTH_TRUSTED_PROXY_COUNT = proxies
    for attempt in range(10):
        sign_in("wrong", f"nobody{attempt}", HTTP_X_FORWARDED_FOR="192.0.2.1")
    assert (sign_in(PASSWORD, HTTP_X_FORWARDED_FOR="192.0.2.2").status_code == 302) == is_let_in
