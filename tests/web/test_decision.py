import pytest
from playwright.sync_api import expect

from artifacts.actions.edit import update_artifact
from artifacts.actions.supersede import supersede
from artifacts.actions.vote import vote
from artifacts.models import Move
from cortex.web.offers import offers_for
from tests.team import BODY
from tests.web.pages import as_shown, url, words


def test_the_screen_shows_the_grounds_and_the_consequences(team, visit):
    old = team.artifact("accepted")
    team.artifact(title="Billing runbook", body_md=f"See [this]({url(old)}).")
    team.artifact(title="Secret plan", body_md=f"See [this]({url(old)}).", sensitivity="sensitive")
    new = team.artifact("proposed", supersedes_id=old.id)
    vote(actor=team.member, artifact_id=new.id, value=1)
    update_artifact(actor=team.owner, artifact_id=new.id, body_md=BODY.replace("queue", "stream"))
    vote(actor=team.contributor, artifact_id=new.id, value=-1)
    team.comment(new.thread_id, body_md="What about <b>refunds</b>?")
    response = visit(team.steward).get(url(new, "accept"))
    text = words(response)
    assert '<del class="diff-removed">queue</del><ins class="diff-added">stream</ins>' in response.text
    for expected in (
        "Load test",
        "0 for and 1 against this version; 1 stale",
        "Member Stale: cast on version 1",
        "What about <b>refunds</b>?",
        "Will supersede ADR-0001",
        "1 artifact cites it",
        "Billing runbook",
    ):
        assert expected in text
    assert "Secret plan" not in text


@pytest.mark.parametrize(
    ("state", "decision", "status"),
    [
        ("proposed", "accept", "accepted"),
        ("proposed", "request-changes", "draft"),
        ("proposed", "reject", "deprecated"),
        ("revised", "accept", "accepted"),
        ("revised", "decline-revision", "accepted"),
    ],
)
def test_every_decision_is_made_here_and_keeps_its_notes(team, visit, state, decision, status):
    artifact, client = team.artifact(state), visit(team.steward)
    page = client.get(url(artifact, "accept"))
    assert f'name="decision" value="{decision}"' in page.text
    data = as_shown(page, decision=decision, notes="Talked it over.")
    assert visit(team.reader).post(url(artifact, "accept"), data).status_code == 403
    assert client.post(url(artifact, "accept"), data | {"decision": "deprecate"}).status_code == 400
    assert client.post(url(artifact, "accept"), data).status_code == 302
    last = artifact.transitions.latest("id")
    assert (last.move, last.to_status, last.reason) == (decision, status, "Talked it over.")


def without_evidence(team):
    return team.steward, team.artifact("proposed", evidence_links=[])


def own_text(team):
    team.workspace.require_independent_acceptor = True
    team.workspace.save()
    return team.steward, team.artifact("proposed", by=team.steward)


def predecessor_superseded(team):
    old = team.artifact("accepted")
    new = team.artifact("proposed", supersedes_id=old.id)
    supersede(actor=team.steward, artifact_id=old.id, successor_id=team.artifact("accepted").id)
    return team.steward, new


def predecessor_draft(team):
    return team.steward, team.artifact("proposed", supersedes_id=team.artifact().id)


def predecessor_restricted(team):
    old = team.artifact("accepted", title="Secret plan", body_md=BODY + "Secret plan", sensitivity="sensitive")
    return team.steward, team.artifact("proposed", by=team.cleared, supersedes_id=old.id)


def not_a_steward(team):
    return team.member, team.artifact("proposed")


@pytest.mark.parametrize(
    ("situation", "reason"),
    [
        (without_evidence, "at least one evidence link"),
        (own_text, "someone other than its author"),
        (predecessor_superseded, "ADR-0001, which has already been superseded"),
        (predecessor_draft, "ADR-0001, which is a draft"),
        (predecessor_restricted, "a restricted artifact"),
        (not_a_steward, "Only a steward"),
    ],
)
def test_a_disabled_acceptance_says_why_and_is_really_refused(team, visit, situation, reason):
    actor, artifact = situation(team)
    assert reason in next(offer.obstacle for offer in offers_for(actor, artifact) if offer.move == Move.ACCEPT)
    client = visit(actor)
    page = client.get(url(artifact, "accept"))
    assert 'aria-describedby="cx-about-accept" disabled' in page.text
    assert reason in words(page)
    refused = client.post(url(artifact, "accept"), as_shown(page))
    assert "Nothing was decided" in words(refused)
    assert "Secret plan" not in page.text + refused.text
    assert not artifact.acceptances.exists()


def test_nothing_is_superseded_that_the_steward_was_not_shown(team, visit):
    artifact, old, client = team.artifact("proposed"), team.artifact("accepted"), visit(team.steward)
    data = as_shown(client.get(url(artifact, "accept")))
    update_artifact(actor=team.owner, artifact_id=artifact.id, supersedes_id=old.id)
    response = client.post(url(artifact, "accept"), data)
    assert response.status_code == 409
    assert f"Will supersede {old.key}" in words(response)
    assert not artifact.acceptances.exists()


def test_another_move_also_shows_what_changed_meanwhile(team, visit):
    artifact, client = team.artifact("proposed"), visit(team.steward)
    data = as_shown(client.get(url(artifact, "reject")))
    update_artifact(actor=team.owner, artifact_id=artifact.id, body_md=BODY + "Fixed.")
    response = client.post(url(artifact, "reject"), data)
    assert (response.status_code, response.context["form"]["expected_version"].value()) == (409, "2")
    assert "Fixed." in words(response)


def test_a_steward_accepts_a_successor_and_so_supersedes(live_team, open_page):
    old = live_team.artifact("accepted")
    new = live_team.artifact("proposed", body_md=BODY.replace("queue", "stream"), supersedes_id=old.id)
    page = open_page(live_team.steward)
    page.goto(url(new, "accept"))
    expect(page.locator("#cx-text .prose ins")).to_have_text("stream")
    page.get_by_label("Notes").fill("Agreed on Monday.")
    page.get_by_role("link", name="Whole text").click()
    expect(page.locator("#cx-text article")).to_contain_text("Put a stream between the two.")
    page.get_by_role("button", name="Accept version 1").click()
    expect(page.get_by_text("is accepted and in force")).to_be_visible()
    old.refresh_from_db()
    assert (old.superseded_by, new.acceptances.get().notes) == (new, "Agreed on Monday.")


def test_a_steward_declines_a_revision_without_javascript(live_team, open_page):
    artifact = live_team.artifact("revised")
    page = open_page(live_team.steward, java_script_enabled=False)
    page.goto(url(artifact, "accept"))
    expect(page.locator("#cx-text .prose ins")).to_have_text("Retry three times.")
    page.get_by_role("button", name="Decline revision").click()
    expect(page.get_by_text("keeps its accepted text")).to_be_visible()
    artifact.refresh_from_db()
    assert (artifact.has_pending_revision, artifact.latest_version.body_md) == (False, BODY)


def test_text_that_changes_under_the_steward_is_shown_before_it_is_accepted(live_team, open_page):
    artifact = live_team.artifact("revised")
    page = open_page(live_team.steward)
    page.goto(url(artifact, "accept"))
    page.get_by_label("Notes").fill("Looks right.")
    update_artifact(actor=live_team.owner, artifact_id=artifact.id, body_md=BODY + "\nRetry nine times.\n")
    page.get_by_role("button", name="Accept version 2").click()
    expect(page.locator("#cx-missed ins")).to_have_text("nine")
    assert artifact.acceptances.count() == 1

    update_artifact(actor=live_team.owner, artifact_id=artifact.id, body_md=BODY + "\nRetry ten times.\n")
    page.get_by_role("link", name="Whole text").click()
    expect(page.locator("#cx-missed ins")).to_have_text("ten")
    page.get_by_role("button", name="Accept version 4").click()
    expect(page.get_by_text("is accepted and in force")).to_be_visible()
    assert artifact.acceptances.get(version=4).notes == "Looks right."
