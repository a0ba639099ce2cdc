from tests.team import BODY

SECRET = "zqxjkv-wvbnmq"


def test_an_admin_redacts_from_a_page_that_never_shows_the_text_again(team, visit):
    artifact, thread = team.artifact(body_md=BODY + SECRET), team.thread(body_md=f"Try {SECRET}")
    client, url = visit(team.admin), f"{artifact.get_absolute_url()}/redact"
    assert visit(team.steward).get(url).status_code == 403
    assert url in client.get(artifact.get_absolute_url()).text

    refusal = client.post(url, {"secret": SECRET, "reason": f"It was {SECRET}"})
    assert (refusal.status_code, SECRET in refusal.text) == (400, False)
    client.handler.enforce_csrf_checks = True
    expired = client.post(url, {"secret": SECRET, "reason": "A key"}, headers={"Origin": "http://testserver"})
    assert (expired.status_code, SECRET in expired.text) == (403, False)
    client.handler.enforce_csrf_checks = False

    done = client.post(url, {"secret": SECRET, "reason": "A live key"}, follow=True).text
    assert f"{thread.get_absolute_url()}/redact" in done
    assert "A live key" in client.get(f"{artifact.get_absolute_url()}/history").text
    assert "redacted text in" in client.get("/w/acme/settings/audit").text
    assert SECRET not in done + client.get(artifact.get_absolute_url()).text
