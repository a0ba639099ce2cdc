from datetime import UTC, date, datetime

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext

from artifacts.actions.accept import accept
from artifacts.actions.evidence import add_evidence
from artifacts.actions.vote import vote
from artifacts.references import Reference
from cortex.accounts.models import Principal, Tier
from tests.web.pages import url, words

BROWSE = "/w/acme/artifacts"


@pytest.mark.parametrize(
    ("state", "standing"),
    [
        ("draft", "Not in force. This is a draft."),
        ("proposed", "Not in force yet."),
        ("accepted", "In force. Steward accepted version 1 on"),
        ("deprecated", "Not in force. Deprecated"),
        ("superseded", "Not in force. Superseded by ADR-0002 Stream orders to billing"),
    ],
)
def test_the_page_says_whether_the_text_is_in_force(team, visit, state, standing):
    assert standing in words(visit(team.reader).get(url(team.artifact(state))))


def test_a_pending_revision_is_pointed_to_but_not_shown(team, visit):
    address, client = url(team.artifact("revised")), visit(team.reader)
    accepted, revision = words(client.get(address)), words(client.get(address, {"version": 2}))
    assert "Read version 2" in accepted
    assert "Retry three times" not in accepted
    assert "Retry three times" in revision
    assert "Not in force. You are reading version 2" in revision


def test_bad_addresses_are_refused(team, visit):
    address, client = url(team.artifact()), visit(team.reader)
    for missing in (f"{address}?version=9", f"{address}?version=x", "/artifacts/x%00", "/w/nobody/artifacts"):
        assert client.get(missing).status_code == 404
    for query in ("status=nope", "cursor=forged", "q=%00"):
        assert client.get(f"{BROWSE}?{query}").status_code == 400
    assert visit(team.outsider).get(address).status_code == 404


def test_a_sensitive_relative_stays_unnamed(team, visit):
    old = team.artifact("accepted")
    secret = team.artifact("proposed", title="Zanzibar takeover", sensitivity="sensitive", supersedes_id=old.id)
    add_evidence(actor=team.cleared, artifact_id=old.id, evidence_links=[Reference.parse(secret.id, "Zanzibar")])
    client = visit(team.steward)
    assert "Zanzibar" not in client.get(url(old)).text
    accept(actor=team.admin, artifact_id=secret.id)
    for address in (url(old), url(secret), BROWSE, url(team.artifact("accepted"), "supersede")):
        assert "Zanzibar" not in client.get(address).text
    assert "Superseded by a restricted artifact" in words(client.get(url(old)))
    assert "Zanzibar" in visit(team.cleared).get(url(old)).text


def test_users_text_stays_text_under_a_strict_policy(team, visit):
    markup = "<img src=x onerror=alert(1)>"
    link = Reference("url", "https://example.com/", markup)
    artifact, client = team.artifact(title=markup, tags=[markup], evidence_links=[link]), visit(team.owner)
    for address in (url(artifact), url(artifact, "edit"), BROWSE, f"{BROWSE}?q={markup}"):
        response = client.get(address)
        assert "&lt;img src=x" in response.text
        assert "<img src=x" not in response.text
        assert "default-src 'self'" in response["Content-Security-Policy"]
        assert "private" in response["Cache-Control"]


@pytest.mark.parametrize(("own_zone", "day"), [("", "2 Mar"), ("America/Los_Angeles", "1 Mar")])
def test_times_follow_the_reader_and_dates_stay_put(team, visit, own_zone, day):
    team.workspace.time_zone = "Pacific/Auckland"
    team.workspace.save()
    with time_machine.travel(datetime(2025, 3, 1, 20, tzinfo=UTC)):
        artifact = team.artifact("accepted", decided_on=date(2025, 2, 1))
    Principal.objects.filter(id=team.reader.id).update(time_zone=own_zone)
    page = words(visit(team.reader).get(url(artifact)))
    assert f"accepted version 1 on {day} 2025" in page
    assert "Decided1 Feb 2025" in page


def test_the_list_filters_and_searches(team, visit):
    draft, accepted = team.artifact(), team.artifact("accepted", title="Shard the ledger")
    client = visit(team.reader)
    assert client.get(BROWSE, {"status": "draft"}).context["page"].rows == [draft]
    assert client.get(BROWSE, {"q": "ledger"}).context["page"].rows == [accepted]


def test_queries_do_not_grow_with_rows_votes_or_evidence(team, visit):
    artifact, client = team.artifact("proposed"), visit(team.steward)

    def grow(number):
        person = team.person(f"person{number}", Tier.MEMBER)
        other = team.artifact("proposed", by=person, supersedes_id=artifact.id)
        vote(actor=person, artifact_id=artifact.id, value=1)
        add_evidence(actor=person, artifact_id=artifact.id, evidence_links=[Reference.parse(other.id)])

    def count(address):
        client.get(address)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address).status_code == 200
        return len(queries)

    grow(0)
    few = count(BROWSE), count(url(artifact))
    for number in range(1, 26):
        grow(number)
    assert (count(BROWSE), count(url(artifact))) == few
    cursor = client.get(BROWSE).context["page"].next_cursor
    assert len(client.get(BROWSE, {"cursor": cursor}).context["page"].rows) == 2
