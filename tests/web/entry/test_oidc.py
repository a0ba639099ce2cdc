import httpx
import pytest
from oidc_provider_mock import run_server_in_thread

from cortex.accounts.actions.invitations import invite
from cortex.accounts.actions.principals import update_principal
from cortex.accounts.models import Principal
from cortex.runtime import integrations
from tests.web.pages import words

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:authlib")  # The provider's, not ours.


@pytest.fixture
def provider(settings, monkeypatch):
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
    with run_server_in_thread() as server:
        issuer = f"http://localhost:{server.server_port}"
        for name, value in {"ISSUER": issuer, "CLIENT_ID": "cortex", "CLIENT_SECRET": "secret"}.items():
            monkeypatch.setenv(f"CORTEX_OIDC_{name}", value)
        settings.OIDC_NAME = "Example ID"
        settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [integrations.oidc_provider()]}}
        yield issuer


def through_provider(client, subject, address="/sign-in/oidc", **data):
    leaving = client.post(address, data)
    answer = httpx.post(leaving.context["url"], data={"sub": subject}, trust_env=False)
    return client.get(answer.headers["Location"], follow=True)


def test_an_invited_person_joins_through_the_provider_in_a_browser(live_team, provider, open_page):
    token = invite(actor=live_team.admin, workspace_id=live_team.workspace.id, tier=2).url.split("/")[-1]
    page = open_page(live_team.admin)
    page.route(lambda url: not url.startswith(("http://localhost", "http://127.0.0.1")), lambda route: route.abort())
    page.context.clear_cookies()
    page.goto(f"/join/{token}")
    page.get_by_label("Handle").fill("ana")
    page.get_by_role("button", name="Use Example ID").click()
    page.locator("input[name=sub]").fill("ana-at-provider")
    page.keyboard.press("Enter")
    page.wait_for_url("**/w/acme/**")
    ana = Principal.objects.get(handle="ana")
    assert (ana.socialaccount_set.get().uid, ana.has_usable_password()) == ("ana-at-provider", False)


def test_a_matching_address_lets_nobody_in_until_the_account_is_linked(team, provider, visit, client):
    address = "m@example.com"
    update_principal(actor=team.member, principal_id=team.member.id, email=address)
    httpx.put(f"{provider}/users/m", json={"email": address, "email_verified": True}, trust_env=False)
    assert "No account here is linked" in words(through_provider(client, "m"))
    assert "_auth_user_id" not in client.session

    assert "You can sign in with Example ID" in words(through_provider(visit(team.member), "m"))
    assert through_provider(client, "m", next="/settings/keys").redirect_chain[-1][0] == "/settings/keys"
    assert client.session["_auth_user_id"] == team.member.id

    assert client.post("/settings/unlink").status_code == 409
    client.post("/settings/password", {"password": "correct horse battery"})
    assert "Link your Example ID account" in words(client.post("/settings/unlink", follow=True))


def test_a_stray_answer_and_a_wrong_issuer_are_explained(db, provider, client, settings, monkeypatch):
    assert "didn’t work" in words(client.get("/sign-in/oidc/callback?code=x&state=y", follow=True))
    monkeypatch.setenv("CORTEX_OIDC_ISSUER", f"{provider}/elsewhere")
    settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [integrations.oidc_provider()]}}
    assert "didn’t work" in words(client.post("/sign-in/oidc", follow=True))


def test_without_a_provider_there_is_no_such_page(db, client):
    assert [client.post("/sign-in/oidc").status_code, client.get("/sign-in/oidc/callback").status_code] == [404, 404]
