from datetime import date

from artifacts.actions.accept import accept
from artifacts.actions.curate import set_pinned
from artifacts.actions.edit import update_artifact
from artifacts.actions.moves import deprecate
from artifacts.actions.view import note_reading
from artifacts.actions.vote import vote
from artifacts.models import Artifact
from artifacts.overview import SHORTLIST, overview
from cortex.accounts.models import Tier
from tests.api.client import Api
from tests.web.pages import url, words

HOME = "/w/acme/"


def needs(team, actor, need):
    return [entry.artifact for entry in overview(actor, team.workspace.id)[need].entries]


def test_decisions_go_to_the_named_stewards_or_else_to_all(team, visit):
    waiting = [team.artifact("proposed"), team.artifact("revised")]
    assert needs(team, team.steward, "decision") == needs(team, team.admin, "decision") == waiting
    assert needs(team, team.member, "decision") == needs(team, team.agent, "decision") == []
    team.subcortex.stewards.add(team.steward.principal)
    assert (needs(team, team.steward, "decision"), needs(team, team.steward, "vote")) == (waiting, [])
    assert (needs(team, team.admin, "decision"), needs(team, team.admin, "vote")) == ([], waiting)
    assert url(waiting[0], "accept") in visit(team.steward).get(HOME).text
    assert Api.of(team, team.steward).get("/artifacts", needs_me="decision").ids == [row.id for row in waiting[::-1]]


def test_a_sensitive_proposal_that_its_stewards_cannot_read_goes_to_the_cleared_ones(team):
    trusted = team.person("trusted", Tier.STEWARD, has_clearance=True)
    team.subcortex.stewards.add(team.steward.principal)
    ordinary, secret = team.artifact("proposed"), team.artifact("proposed", sensitivity="sensitive")
    assert needs(team, team.steward, "decision") == [ordinary]
    assert needs(team, trusted, "decision") == needs(team, team.admin, "decision") == [secret]
    team.subcortex.stewards.add(trusted.principal)
    assert (needs(team, trusted, "decision"), needs(team, team.admin, "decision")) == ([ordinary, secret], [])


def test_a_vote_is_awaited_again_when_the_text_changes(team):
    proposal = team.artifact("proposed")
    assert needs(team, team.owner, "vote") == needs(team, team.reader, "vote") == []
    vote(actor=team.contributor, artifact_id=proposal.id, value=1)
    assert needs(team, team.contributor, "vote") == []
    update_artifact(actor=team.owner, artifact_id=proposal.id, title="Queue every order")
    assert needs(team, team.contributor, "vote") == [proposal]


def test_drafts_and_reviews_are_their_owners(team, visit):
    draft, due, _ = team.artifact(), team.artifact("accepted"), team.artifact("accepted")
    Artifact.objects.filter(id=due.id).update(review_by_date=date(2020, 1, 1))
    assert (needs(team, team.owner, "draft"), needs(team, team.owner, "review")) == ([draft], [due])
    assert "due 1 Jan 2020" in words(visit(team.owner).get(HOME))
    assert "Nothing needs you" in words(visit(team.member).get(HOME))
    assert "Review due 1" in words(visit(team.member).get(HOME + "artifacts"))


def test_newly_accepted_text_and_retirement_are_changes(team, visit):
    artifact = team.artifact("revised")
    note_reading(actor=team.reader, artifact=artifact, version=1)
    assert needs(team, team.reader, "reading") == []
    accept(actor=team.steward, artifact_id=artifact.id)
    assert url(artifact, "diff?from=1&amp;to=2") in visit(team.reader).get(HOME).text
    note_reading(actor=team.reader, artifact=artifact, version=2)
    assert needs(team, team.reader, "reading") == []
    deprecate(actor=team.steward, artifact_id=artifact.id)
    assert "retired since you read it" in words(visit(team.reader).get(HOME))


def test_the_newest_news_comes_first_and_hidden_news_takes_no_place(team):
    proposals = [team.artifact("proposed") for _ in range(SHORTLIST + 4)]
    for proposal in proposals:
        note_reading(actor=team.reader, artifact=proposal, version=1)
    for proposal in proposals:
        update_artifact(actor=team.owner, artifact_id=proposal.id, title="Queue every order")
    Artifact.objects.filter(id__in=[proposal.id for proposal in proposals[-2:]]).update(sensitivity="sensitive")
    update_artifact(actor=team.owner, artifact_id=proposals[0].id, tags=["no-news"])
    news = overview(team.reader, team.workspace.id)["reading"]
    assert ([entry.artifact for entry in news.entries], news.has_more) == (proposals[-3:1:-1], True)
    listed = Api.of(team, team.reader).get("/artifacts", needs_me="reading").ids
    assert set(listed) == {proposal.id for proposal in proposals[:-2]}


def test_home_grows_from_empty_to_pinned_canon(team, visit):
    client = visit(team.member)
    assert "Write the first one" in words(client.get(HOME))
    artifact = team.artifact("accepted")
    assert "Nothing is pinned yet" in words(client.get(HOME))
    set_pinned(actor=team.steward, artifact_id=artifact.id, is_pinned=True)
    assert "Pinned canon General Queue orders before billing" in words(client.get(HOME))
