import pytest

from cortex.accounts.actions.setup import issue_setup_token
from cortex.accounts.models import Principal, Workspace
from tests.web.pages import url, words

PASSWORD = " spaces count here "
SETUP = {"workspace_name": "Night Shift", "handle": "ada", "password": PASSWORD}


def test_pages_need_signing_in(team, client):
    artifact = team.artifact()
    for address in ("/", "/w/acme/artifacts", url(artifact), url(artifact, "accept")):
        assert client.get(address).url == f"/sign-in?next={address}"


@pytest.mark.parametrize("login", ["Ada", "ADA@example.com"])
def test_one_signs_in_by_handle_or_email_and_out_again(db, client, login):
    client.post(f"/setup/{issue_setup_token()}", SETUP | {"email": "ada@example.com"})
    client.post("/sign-out")
    assert "don’t match" in words(client.post("/sign-in", {"login": login, "password": "wrong"}))
    assert client.get("/").url.startswith("/sign-in")
    assert client.post("/sign-in", {"login": login, "password": PASSWORD}).url == "/"
    assert client.get("/").url == "/w/night-shift/"


def test_the_setup_link_survives_a_mistake_and_works_once(db, client):
    link = f"/setup/{issue_setup_token()}"
    assert "password" in client.post(link, SETUP | {"password": "short"}).context["form"].errors
    assert client.post(link, SETUP).url == "/w/night-shift/"
    assert client.get(link).status_code == 404


def test_setup_joins_an_imported_workspace_whatever_its_name(db, client):
    Workspace.objects.create(slug="ops", name="Operations team", made_on_command_line=True)
    link = f"/setup/{issue_setup_token()}"
    assert 'value="Operations team"' in client.get(link).text
    assert client.post(link, SETUP).url == "/w/ops/"
    assert Workspace.objects.count() == 1


def test_samples_are_pointed_to_marked_and_removed_in_one_click(db, client):
    landing = client.post(f"/setup/{issue_setup_token()}", SETUP | {"with_samples": "on"}, follow=True)
    sample = Workspace.objects.get(is_sample=True)
    assert f'<a href="/w/{sample.slug}/">look around the sample workspace</a>' in landing.text
    assert "This is a sample workspace" in words(client.get(f"/w/{sample.slug}/artifacts"))
    assert client.get("/").url == f"/w/{sample.slug}/"
    after = words(client.post(f"/w/{sample.slug}/remove-samples", follow=True))
    assert "is removed" in after
    assert "look around" not in after
    assert client.get("/").url == "/w/night-shift/"


def test_a_person_without_a_workspace_is_told_what_to_do(client, db):
    client.force_login(Principal.objects.create(handle="new", display_name="New"))
    assert "while signed in as new" in words(client.get("/"))


def test_an_expired_form_is_explained(team, visit):
    client = visit(team.member)
    client.handler.enforce_csrf_checks = True
    assert "This form has expired" in words(client.post(url(team.artifact(), "vote")))
