import re
from datetime import date

import pytest

from artifacts import lineage
from artifacts.actions import moves
from artifacts.actions.edit import update_artifact
from artifacts.actions.supersede import supersede
from artifacts.actions.verify import verify
from artifacts.actions.vote import vote
from cortex.web.graph import lay_out
from tests.team import BODY
from tests.web.pages import as_shown, url, words

HTMX = {"HX-Request": "true"}
PROOF = "https://example.com/proof"


def replace(team, old, new):
    supersede(actor=team.admin, artifact_id=old.id, successor_id=new.id)


def edit(team, artifact, addition):
    update_artifact(actor=team.owner, artifact_id=artifact.id, body_md=BODY + addition)


def test_the_standing_names_the_end_of_the_chain_and_says_if_that_is_retired(team, visit):
    first, second, third = (team.artifact("accepted", title=f"Billing plan {letter}") for letter in "ABC")
    replace(team, first, second)
    replace(team, second, third)
    moves.deprecate(actor=team.steward, artifact_id=third.id)
    page = words(visit(team.reader).get(url(first)))
    assert "Superseded by ADR-0003 Billing plan C, by way of ADR-0002 Billing plan B." in page
    assert "ADR-0003 is itself deprecated." in page


def test_a_retired_artifact_shows_no_review_date(team, visit):
    artifact, client = team.artifact("accepted", review_by_date=date(2020, 1, 2)), visit(team.reader)
    pages = (url(artifact), "/w/acme/artifacts?sort=review_by_date")
    assert all("2 Jan 2020" in words(client.get(page)) for page in pages)
    moves.deprecate(actor=team.steward, artifact_id=artifact.id)
    assert [page for page in pages if "2 Jan 2020" in words(client.get(page))] == []


def test_the_graph_draws_a_merge_and_keeps_a_restricted_node_unnamed(team, visit):
    left, end = team.artifact("accepted", title="<b>Left</b>"), team.artifact("accepted")
    secret = team.artifact("accepted", title="Zanzibar takeover", sensitivity="sensitive")
    replace(team, left, end)
    replace(team, secret, end)
    response = visit(team.reader).get(url(left))
    nodes = response.context["graph"].nodes
    assert [node.artifact for node in nodes] == [left, None, end]
    assert [node.successor for node in nodes] == [nodes[2], nodes[2], None]
    assert ">restricted</text>" in response.text
    assert ">&lt;b&gt;Left&lt;/b&gt;</text>" in response.text
    assert not any(word in response.text for word in ("Zanzibar", secret.id, secret.key))


def test_a_long_lineage_is_cut_to_the_nearest(team, monkeypatch):
    chain = [team.artifact("accepted") for _ in range(6)]
    for index in range(5):
        replace(team, chain[index], chain[index + 1])
    monkeypatch.setattr(lineage, "MAX_RELATIVES", 3)
    graph = lay_out(lineage.lineage_of(team.reader, chain[3]))
    assert [node.artifact for node in graph.nodes] == chain[2:5]
    assert graph.is_partial


def test_a_finding_on_a_revision_does_not_hide_one_on_the_text_in_force(team, visit):
    artifact, client = team.artifact("revised", review_by_date=date(2020, 1, 2)), visit(team.member)
    form = client.get(url(artifact, "verify"))
    assert client.post(url(artifact, "verify"), as_shown(form, evidence_link="x", status="verified")).status_code == 400
    client.post(url(artifact, "verify"), as_shown(form, evidence_link=PROOF, status="incorrect"))
    assert "Marked incorrect: version 1 (not the one below)" in words(client.get(url(artifact), {"version": 2}))
    verify(actor=team.member, artifact_id=artifact.id, status="verified", evidence_link=PROOF)
    page = words(client.get(url(artifact)))
    assert "Marked incorrect: version 1, by Member" in page
    assert "Review due since 2 Jan 2020" in page
    assert "Verified: version 2, by Member" in words(client.get(url(artifact), {"version": 2}))


def test_changes_since_accepted_and_since_last_read_are_one_click_away(team, visit):
    client, draft = visit(team.reader), team.artifact()
    assert "Changes since" not in client.get(url(draft)).text
    edit(team, draft, "Two")
    edit(team, draft, "Three")
    assert '?from=1&amp;to=3">Changes since I last read' in client.get(url(draft)).text
    assert '?from=1&amp;to=2">Changes since accepted' in client.get(url(team.artifact("revised"))).text


def test_backlinks_are_those_that_the_reader_may_see(team, visit):
    cited = team.artifact()
    team.artifact(title="Open citer", body_md=f"{BODY}[See]({url(cited)})")
    team.artifact(title="Zanzibar takeover", body_md=f"{BODY}[See]({url(cited)})", sensitivity="sensitive")
    for address in (url(cited), url(cited, "backlinks")):
        page = words(visit(team.reader).get(address))
        assert "Open citer" in page
        assert "Zanzibar" not in page


def test_a_vote_by_htmx_returns_the_panel_and_explains_a_refusal(team, visit):
    artifact, client = team.artifact("proposed"), visit(team.member)
    vote(actor=team.steward, artifact_id=artifact.id, value=1)
    edit(team, artifact, "Changed")
    late = client.post(url(artifact, "vote"), {"value": 1, "expected_version": 1}, headers=HTMX)
    assert 'role="alert"' in late.text
    assert "Read version 2 to vote on it" in words(late)
    panel = words(client.post(url(artifact, "vote"), {"value": -1, "expected_version": 2}, headers=HTMX))
    assert panel.startswith("Votes 0 for and 1 against version 2")
    assert "Steward Stale: on the earlier version 1" in panel


def test_a_steward_pins_and_unpins(team, visit):
    artifact = team.artifact("accepted")
    assert visit(team.owner).post(url(artifact, "pin")).status_code == 403
    for action, is_pinned in (("pin", True), ("unpin", False)):
        assert url(artifact, action) in visit(team.steward).get(url(artifact)).text
        visit(team.steward).post(url(artifact, action))
        artifact.refresh_from_db()
        assert artifact.is_pinned is is_pinned


@pytest.mark.parametrize("who", ["steward", "owner"])
def test_a_steward_or_the_owner_reassigns_to_a_fit_member(team, visit, who):
    artifact, client = team.artifact(), visit(getattr(team, who))
    address = url(artifact, "reassign")
    assert visit(team.member).get(address).status_code == 403
    assert client.post(address, {"owner_id": team.reader.id}).status_code == 400
    assert re.findall(r"\(@(member|reader)\)", client.get(address).text) == ["member"]
    assert "Member now owns" in words(client.post(address, {"owner_id": team.member.id}, follow=True))


def test_restoring_makes_a_new_version_unless_someone_edited_meanwhile(team, visit):
    artifact, client = team.artifact(), visit(team.owner)
    edit(team, artifact, "Two")
    address = url(artifact, "restore?version=1")
    assert address in client.get(url(artifact, "history")).text
    assert client.post(address, {"expected_version": 1}).status_code == 409
    restored = client.post(address, {"expected_version": 2}, follow=True).context["version"]
    assert (restored.number, restored.body_md) == (3, BODY)


def test_a_remote_image_is_a_link_or_its_description(team, visit):
    body = "![A <plan>](https://example.com/a.png) [![Build](//example.com/b.svg)](https://example.com) ![Own](/c.png)"
    page = visit(team.reader).get(url(team.artifact(body_md=body))).text
    assert 'href="https://example.com/a.png" rel="noopener noreferrer">A &lt;plan&gt;</a>' in page
    assert '<span class="absent-image">Build</span></a>' in page
    assert '<img src="/c.png"' in page
