import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cortex.accounts.actions.members import remove_member, update_member
from cortex.accounts.authentication import actor_for_key
from cortex.accounts.models import Principal, Workspace
from tests.refusals import refused
from tests.web.pages import words

BASE = "/w/acme/settings/"


def test_only_an_admin_opens_or_posts_to_the_admins_pages(team, visit):
    admin, steward, outsider = visit(team.admin), visit(team.steward), visit(team.outsider)
    pages = ["", "invitations", "agents/new", "audit", "subcortexes/new"]
    for page in [*pages, f"members/{team.agent.id}", f"subcortexes/{team.subcortex.id}"]:
        assert [who.get(BASE + page).status_code for who in (admin, steward, outsider)] == [200, 403, 404], page
    for page in ("", f"members/{team.reader.id}/remove", f"members/{team.reader.id}/password-link"):
        assert steward.post(BASE + page).status_code == 403
    assert steward.get(f"/settings/agents/{team.agent.id}/keys").status_code == 404


def test_members_are_changed_and_removed_but_the_last_admin_stays(team, visit):
    admin, own, other = visit(team.admin), f"{BASE}members/{team.admin.id}", f"{BASE}members/{team.reader.id}"
    assert "The last admin can’t be removed" in words(admin.get(own))
    assert [admin.post(own, {"tier": 2}).status_code, admin.post(f"{own}/remove").status_code] == [409, 409]
    assert "@reader Cleared T3 Steward" in words(admin.post(other, {"tier": 3, "has_clearance": "on"}, follow=True))
    assert "Remove @reader" in words(admin.get(f"{other}/remove"))
    assert "@reader" not in words(admin.post(f"{other}/remove", follow=True))


def test_an_agents_key_is_shown_once_and_can_be_revoked(team, visit):
    admin = visit(team.admin)
    keys = admin.post(f"{BASE}agents/new", {"handle": "bot", "tier": 1}).url
    page = admin.post(keys, {"name": "CI", "scopes": ["read"], "expires_at": "30"})
    key, secret = page.context["issued"]
    assert secret in page.text
    assert secret not in admin.get(keys).text
    assert (actor_for_key(secret).principal.handle, key.scopes) == ("bot", ["read"])
    assert round((key.expires_at - key.created_at).total_seconds() / 86400) == 30
    admin.post(f"/settings/keys/{key.id}/revoke")
    with refused("AUTH_REVOKED_TOKEN"):
        actor_for_key(secret)


def test_a_subcortex_gets_stewards_and_is_archived(team, visit):
    admin = visit(team.admin)
    admin.post(f"{BASE}subcortexes/new", {"name": "Pay", "slug": "pay", "steward_ids": [team.steward.id]})
    address = f"{BASE}subcortexes/{team.workspace.subcortexes.get(slug='pay').id}"
    admin.post(address, {"name": "<b>Money", "steward_ids": [team.steward.id]})
    page = admin.post(f"{address}/status", {"status": "archived"}, follow=True)
    assert "<b>Money Stewards: Steward Archived" in words(page)


def test_a_workspace_is_created_changed_and_offered_in_the_switcher(team, visit):
    admin = visit(team.admin)
    admin.post("/workspaces/new", {"name": "Lab", "slug": "lab", "time_zone": "UTC"})
    admin.post("/w/lab/settings/", {"name": "Labs", "time_zone": "Asia/Tokyo", "require_independent_acceptor": "on"})
    lab = Workspace.objects.get(slug="lab")
    assert (lab.name, lab.time_zone, lab.require_independent_acceptor) == ("Labs", "Asia/Tokyo", True)
    assert 'href="/w/lab/"' in admin.get(BASE).text


def test_ones_time_zone_applies_to_pages(team, visit):
    team.key(team.admin)
    admin = visit(team.admin)
    admin.post("/settings/profile", {"display_name": "Ada", "time_zone": "Asia/Tokyo"})
    assert "+09:00" in admin.get(f"{BASE}audit").text


def test_personal_settings_need_no_workspace(db, client):
    client.force_login(Principal.objects.create(handle="alone", display_name="Alone", password="!"))
    assert {client.get(f"/settings/{page}").status_code for page in ("profile", "password", "keys")} == {200}


def test_the_audit_log_reads_as_sentences_and_filters(team, visit):
    artifact, admin = team.artifact("accepted"), visit(team.admin)
    team.other_team.artifact(title="Another team’s plan")
    remove_member(actor=team.admin, workspace_id=team.workspace.id, principal_id=team.reader.id)
    accepted = f"Steward (@steward) accepted {artifact.key} {artifact.title}"
    removed = "Admin (@admin) removed the member Reader (@reader)"

    def found(**query):
        text = words(admin.get(f"{BASE}audit", query))
        return [line for line in (accepted, removed, "Another team’s plan") if line in text]

    assert found() == found(since="2020-01-01", until="9999-12-31") == [accepted, removed]
    assert found(type="artifact.accepted") == found(person="@Steward") == found(subject="queue") == [accepted]
    assert found(subject="reader") == found(subject=team.reader.id) == [removed]
    assert found(until="2020-01-01") == found(since="2999-01-01") == []


@pytest.mark.parametrize("query", [{"since": "soon"}, {"subject": "\0"}, {"cursor": "x"}, {"type": "none"}])
def test_a_bad_audit_filter_is_refused(team, visit, query):
    assert visit(team.admin).get(f"{BASE}audit", query).status_code == 400


def test_the_audit_log_is_paged_in_a_constant_number_of_queries(team, visit):
    admin = visit(team.admin)
    team.artifact()
    admin.get(f"{BASE}audit")
    with CaptureQueriesContext(connection) as queries:
        admin.get(f"{BASE}audit")
    few = len(queries)
    for number in range(55):
        person = team.person(f"p{number}", 0)
        update_member(actor=team.admin, workspace_id=team.workspace.id, principal_id=person.id, tier=1)
    with CaptureQueriesContext(connection) as queries:
        first = admin.get(f"{BASE}audit").context["page"]
    assert len(queries) == few + 1  # Only a list that has a second page needs counting.
    second = admin.get(f"{BASE}audit", {"cursor": first.next_cursor}).context["page"]
    assert (len(first.rows), len({*first.rows, *second.rows})) == (50, first.total_count)
