from urllib.parse import urlencode

import pytest

from artifacts.actions.edit import update_artifact
from artifacts.lifecycle import RULES
from artifacts.models import Artifact, Move
from cortex.web.offers import MOVES
from tests.team import BODY
from tests.web.pages import as_shown, url, words

NEW = "/w/acme/artifacts/new"


def new(team, **fields):
    given = {"type": "adr", "subcortex_id": team.subcortex.id, "sensitivity": "normal", "title": "A new decision"}
    return given | fields


def test_the_longest_cjk_text_fits_in_a_form(team, visit):
    body = urlencode(new(team, body_md="数" * 100_000))
    visit(team.member).post(NEW, body, content_type="application/x-www-form-urlencoded")
    assert Artifact.objects.get().latest_version.body_md == "数" * 100_000


def test_a_refusal_stands_beside_its_field_and_keeps_the_text(team, visit):
    response = visit(team.member).post(NEW, new(team, title="Short", body_md=BODY))
    assert response.status_code == 400
    assert list(response.context["form"].errors) == ["title"]
    assert BODY in response.text


def test_saving_untouched_text_makes_no_version(team, visit):
    text = f"    indented code\n\n{BODY}\n"
    artifact, client = team.artifact(body_md=text, tags=["a", "b"]), visit(team.owner)
    data = as_shown(client.get(url(artifact, "edit")), body_md=text.replace("\n", "\r\n"), tags="b, c")
    assert client.post(url(artifact, "edit"), data).status_code == 302
    artifact.refresh_from_db()
    assert (artifact.version, artifact.tags) == (1, ["b", "c"])


def test_a_conflict_shows_both_texts_and_saving_again_undoes_nothing_else(team, visit):
    artifact, client = team.artifact(), visit(team.owner)
    mine = as_shown(client.get(url(artifact, "edit")), body_md=BODY + "My line.")
    update_artifact(actor=team.admin, artifact_id=artifact.id, body_md=BODY + "Their line.", tags=["theirs"])
    conflict = client.post(url(artifact, "edit"), mine)
    assert conflict.status_code == 409
    assert "My line." in conflict.text
    assert "Their line." in conflict.text
    client.post(url(artifact, "edit"), as_shown(conflict))
    artifact.refresh_from_db()
    assert (artifact.version, artifact.tags, artifact.latest_version.body_md) == (3, ["theirs"], BODY + "My line.")


def test_a_member_suggests_a_change_to_accepted_text(team, visit):
    address, client = url(team.artifact("accepted"), "revise"), visit(team.member)
    response = client.post(address, as_shown(client.get(address), body_md=BODY + "More."), follow=True)
    assert "a revision that waits for a steward" in words(response)


def test_a_successor_can_stop_being_one(team, visit):
    artifact, client = team.artifact(supersedes_id=team.artifact("accepted").id), visit(team.owner)
    page = client.get(url(artifact, "edit"))
    assert f'value="{artifact.will_supersede_id}" checked' in page.text
    client.post(url(artifact, "edit"), as_shown(page, supersedes_id=""))
    artifact.refresh_from_db()
    assert artifact.will_supersede is None


def test_every_move_has_a_page():
    assert {*MOVES, Move.REVISE} == {rule.move for rule in RULES}


@pytest.mark.parametrize(
    ("state", "move", "status"),
    [
        ("proposed", "accept", "accepted"),
        ("proposed", "request-changes", "draft"),
        ("proposed", "reject", "deprecated"),
        ("accepted", "deprecate", "deprecated"),
        ("accepted", "review", "accepted"),
        ("accepted", "supersede", "superseded"),
        ("revised", "decline-revision", "accepted"),
        ("superseded", "reinstate", "accepted"),
    ],
)
def test_a_stewards_move_is_offered_only_to_stewards(team, visit, state, move, status):
    artifact, successor = team.artifact(state), team.artifact("accepted")
    address, reader, steward = url(artifact, move), visit(team.reader), visit(team.steward)
    assert address not in reader.get(url(artifact)).text
    assert address in steward.get(url(artifact)).text
    data = as_shown(steward.get(address), successor_id=successor.id)
    assert reader.post(address, data).status_code == 403
    assert steward.post(address, data).status_code == 302
    last = artifact.transitions.latest("id")
    assert (last.move, last.to_status) == (move, status)


def test_only_the_version_shown_is_accepted(team, visit):
    artifact, client = team.artifact("proposed"), visit(team.steward)
    data = as_shown(client.get(url(artifact, "accept")))
    update_artifact(actor=team.owner, artifact_id=artifact.id, body_md=BODY + "Slipped in.")
    response = client.post(url(artifact, "accept"), data)
    assert response.status_code == 409
    assert "Slipped in." in response.text
    assert client.post(url(artifact, "accept"), {}).status_code == 400
    assert not artifact.acceptances.exists()


def test_evidence_is_added_by_address_and_removed(team, visit):
    artifact, cited, client = team.artifact(evidence_links=[]), team.artifact(), visit(team.owner)
    assert "ref" in client.post(url(artifact, "evidence"), {"ref": "not a link"}).context["form"].errors
    client.post(url(artifact, "evidence"), {"ref": f"http://testserver{url(cited)}"})
    link = artifact.evidence.current().get(cited_artifact=cited)
    client.post(url(artifact, f"evidence/{link.id}/remove"))
    assert not artifact.evidence.current().exists()


def test_a_vote_shows_by_name(team, visit):
    address = url(team.artifact("proposed"), "vote")
    response = visit(team.contributor).post(address, {"value": -1, "expected_version": 1}, follow=True)
    assert "Contributor Against" in words(response)


def test_an_owner_deletes_a_draft(team, visit):
    address, client = url(team.artifact(), "delete"), visit(team.owner)
    client.post(address, as_shown(client.get(address)))
    assert not Artifact.objects.exists()
