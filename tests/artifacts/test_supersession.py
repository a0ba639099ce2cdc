import pytest

from artifacts.actions import moves
from artifacts.actions.accept import accept
from artifacts.actions.edit import update_artifact
from artifacts.actions.supersede import reinstate, supersede
from artifacts.models import Artifact
from artifacts.selectors import supersedes_ids
from tests.refusals import refused


def fresh(artifact):
    return Artifact.objects.get(id=artifact.id)


def test_the_first_acceptance_supersedes_the_predecessor(team):
    old = team.artifact("accepted")
    new = team.artifact("proposed", supersedes_id=old.id)
    assert fresh(old).status == "accepted"
    accept(actor=team.steward, artifact_id=new.id)
    assert (fresh(old).status, fresh(old).superseded_by_id) == ("superseded", new.id)
    assert supersedes_ids(fresh(new)) == [old.id]


def test_an_acceptance_that_cannot_supersede_fails_whole(team):
    old = team.artifact("accepted")
    late = team.artifact("proposed", supersedes_id=old.id)
    team.artifact("accepted", supersedes_id=old.id)
    with refused("BIZ_ARTIFACT_SUPERSEDED"):
        accept(actor=team.steward, artifact_id=late.id)
    assert (fresh(late).status, late.acceptances.count()) == ("proposed", 0)

    update_artifact(actor=team.owner, artifact_id=late.id, supersedes_id=None)
    assert accept(actor=team.steward, artifact_id=late.id).status == "accepted"


def test_the_predecessor_is_fixed_by_the_first_acceptance(team):
    with refused("CONFLICT_STATE_TRANSITION"):
        update_artifact(actor=team.owner, artifact_id=team.artifact("accepted").id, supersedes_id=team.artifact().id)


def test_one_successor_replaces_several_in_order(team):
    first, second, new = (team.artifact("accepted") for _ in range(3))
    for old in (second, first):
        supersede(actor=team.steward, artifact_id=old.id, successor_id=new.id)
    assert supersedes_ids(fresh(new)) == [second.id, first.id]


def test_a_successor_is_another_accepted_artifact_of_the_same_workspace(team):
    old = team.artifact("accepted")
    for successor, code in [
        (team.artifact("proposed"), "CONFLICT_STATE_TRANSITION"),
        (team.other_team.artifact("accepted"), "REF_INVALID_REFERENCE"),
        (old, "REF_SELF_REFERENCE"),
    ]:
        with refused(code):
            supersede(actor=team.steward, artifact_id=old.id, successor_id=successor.id)


def test_no_cycle_forms_in_fact_or_in_intent(team):
    a = team.artifact("accepted")
    c = team.artifact("accepted", supersedes_id=team.artifact("accepted", supersedes_id=a.id).id)
    with refused("REF_CIRCULAR_REFERENCE"):
        supersede(actor=team.steward, artifact_id=c.id, successor_id=a.id)
    x = team.artifact()
    y = team.artifact(supersedes_id=x.id)
    with refused("REF_CIRCULAR_REFERENCE"):
        update_artifact(actor=team.owner, artifact_id=x.id, supersedes_id=y.id)


@pytest.mark.parametrize("state", ["proposed", "accepted", "deprecated"])
def test_reinstating_restores_the_previous_status_and_ends_the_link_on_both_sides(team, state):
    old = team.artifact(state)
    new = team.artifact("accepted", supersedes_id=old.id)
    old = reinstate(actor=team.steward, artifact_id=old.id)
    assert (old.status, old.superseded_by_id, supersedes_ids(fresh(new))) == (state, None, [])


def test_reinstating_twice_walks_back_through_both_retirements(team):
    id = team.artifact("proposed").id
    assert moves.reject(actor=team.steward, artifact_id=id).resolution == "rejected"
    team.artifact("accepted", supersedes_id=id)
    steps = [reinstate(actor=team.steward, artifact_id=id) for _ in range(2)]
    assert [(step.status, step.resolution) for step in steps] == [("deprecated", "rejected"), ("proposed", "")]
