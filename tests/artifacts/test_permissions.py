import pytest
from django.db import transaction

from artifacts.actions import moves
from artifacts.actions.accept import accept
from artifacts.actions.curate import reassign, set_pinned
from artifacts.actions.delete import delete_draft
from artifacts.actions.edit import restore_version, update_artifact
from artifacts.actions.evidence import add_evidence
from artifacts.actions.verify import verify
from artifacts.actions.vote import vote
from artifacts.models import Artifact
from artifacts.references import Reference
from cortex.accounts.actions.workspaces import update_workspace
from cortex.accounts.actor import Actor
from cortex.core.errors import DomainError
from cortex.discussions.models import Thread
from tests.refusals import refused
from tests.team import LINK

OK, TIER, NO, GONE = "ok", "AUTHZ_TRUST_TIER_REQUIRED", "AUTHZ_FORBIDDEN", "RESOURCE_NOT_FOUND"
PEOPLE = ["reader", "contributor", "member", "owner", "steward", "admin", "agent", "outsider"]


def test_each_tier_adds_its_own_actions(team):
    draft = team.artifact()
    actors = [getattr(team, name) for name in PEOPLE]

    def outcomes(action, **arguments):
        found = []
        for actor in actors:
            with transaction.atomic():
                try:
                    action(actor=actor, artifact_id=draft.id, **arguments)
                    found.append(OK)
                except DomainError as error:
                    found.append(error.code)
                transaction.set_rollback(True)
        return found

    assert outcomes(vote, value=1) == [TIER, OK, OK, OK, OK, OK, OK, GONE]
    assert outcomes(add_evidence, evidence_links=[LINK]) == [TIER, OK, OK, OK, OK, OK, OK, GONE]
    assert outcomes(verify, status="verified", evidence_link=LINK.ref) == [TIER, TIER, OK, OK, OK, OK, OK, GONE]
    assert outcomes(update_artifact, tags=["a"]) == [NO, NO, NO, OK, NO, OK, OK, GONE]
    assert outcomes(restore_version, version=1) == [NO, NO, NO, OK, NO, OK, OK, GONE]
    assert outcomes(set_pinned, is_pinned=True) == [TIER, TIER, TIER, TIER, OK, OK, NO, GONE]
    assert outcomes(reassign, owner_id=team.member.id) == [TIER, TIER, TIER, TIER, OK, OK, NO, GONE]
    assert outcomes(delete_draft) == [NO, NO, NO, OK, NO, NO, NO, GONE]


def test_creating_needs_tier_two(team):
    for actor in (team.reader, team.contributor):
        with refused(TIER):
            team.artifact(by=actor)
    assert team.artifact(by=team.agent).owner_id == team.agent.id


def test_an_agent_cannot_review_even_what_it_owns(team):
    artifact = team.artifact("accepted", by=team.agent)
    with refused(NO):
        moves.review(actor=team.agent, artifact_id=artifact.id)


def test_a_stewards_key_accepts_only_with_the_review_scope(team):
    artifact = team.artifact("proposed")
    with refused("AUTH_INSUFFICIENT_SCOPE"):
        accept(actor=Actor.of(team.steward.principal, ["read", "write:artifacts"]), artifact_id=artifact.id)
    assert accept(actor=Actor.of(team.steward.principal, ["review"]), artifact_id=artifact.id).status == "accepted"


def test_authors_accept_their_own_text_unless_the_workspace_forbids_it(team):
    assert team.artifact("accepted", by=team.steward).acceptance.accepted_by_id == team.steward.id
    update_workspace(actor=team.admin, workspace_id=team.workspace.id, require_independent_acceptor=True)
    artifact = team.artifact("proposed", by=team.steward)
    update_artifact(actor=team.agent, artifact_id=artifact.id, create_new_version=True)
    with refused(NO):
        accept(actor=team.steward, artifact_id=artifact.id)
    assert accept(actor=team.admin, artifact_id=artifact.id).status == "accepted"


def test_another_workspaces_object_is_refused_exactly_like_a_missing_one(team):
    theirs = team.other_team.artifact("accepted")
    for foreign_id, fields in [
        (theirs.id, lambda id: {"supersedes_id": id}),
        (theirs.id, lambda id: {"evidence_links": [Reference("artifact", id)]}),
        (theirs.thread_id, lambda id: {"evidence_links": [Reference("thread", id)]}),
        (theirs.subcortex_id, lambda id: {"subcortex_id": id}),
        (theirs.owner_id, lambda id: {"owner_id": id}),
    ]:
        refusals = []
        for id in (foreign_id, "missing"):
            with refused("REF_INVALID_REFERENCE") as caught:
                team.artifact(**fields(id))
            refusals.append((caught.value.message, caught.value.details))
        assert refusals[0] == refusals[1]
    assert not Artifact.objects.visible_to(team.admin).exists()


def test_a_member_of_two_workspaces_cannot_cite_across_them(team):
    theirs = team.other_team.observation()
    team.other_team.workspace.memberships.create(principal=team.owner.principal, tier=2)
    with refused("REF_INVALID_REFERENCE", "evidence_links[0].ref"):
        team.artifact(by=Actor.of(team.owner.principal), evidence_links=[Reference("observation", theirs.id)])


@pytest.mark.parametrize(
    ("state", "code"), [("superseded", "BIZ_ARTIFACT_SUPERSEDED"), ("deprecated", "CONFLICT_STATE_TRANSITION")]
)
def test_a_retired_artifact_and_its_evidence_cannot_be_edited(team, state, code):
    id = team.artifact(state).id
    with refused(code):
        update_artifact(actor=team.admin, artifact_id=id, tags=["late"])
    with refused(code):
        restore_version(actor=team.admin, artifact_id=id, version=1)
    with refused(code):
        add_evidence(actor=team.admin, artifact_id=id, evidence_links=[LINK])


def test_only_a_draft_that_was_never_proposed_or_cited_can_be_deleted(team):
    fresh, withdrawn, cited = team.artifact(), team.artifact("proposed"), team.artifact()
    team.comment(fresh.thread_id)
    moves.request_changes(actor=team.owner, artifact_id=withdrawn.id)
    team.artifact(evidence_links=[Reference("comment", team.comment(cited.thread_id).id)])

    delete_draft(actor=team.owner, artifact_id=fresh.id)

    assert not Artifact.objects.filter(id=fresh.id).exists()
    assert not Thread.objects.filter(id=fresh.thread_id).exists()
    for artifact in (withdrawn, cited):
        with refused("CONFLICT_STATE_TRANSITION"):
            delete_draft(actor=team.owner, artifact_id=artifact.id)
        assert artifact.versions.count() == 1
