import pytest

from cortex.events.models import Event
from cortex.observations.actions import create_observations
from cortex.observations.models import Observation
from tests.refusals import refused


def test_posting_needs_tier_one_and_a_sensitive_one_needs_clearance(team):
    with refused("AUTHZ_TRUST_TIER_REQUIRED"):
        team.observation(by=team.reader)
    with refused("REF_INVALID_REFERENCE", "workspace_id"):
        team.observation(by=team.outsider)
    with refused("AUTHZ_SENSITIVITY_CLEARANCE"):
        team.observation(sensitivity="sensitive")
    team.observation(by=team.cleared, sensitivity="sensitive")
    assert [Observation.objects.visible_to(actor).count() for actor in (team.steward, team.admin)] == [0, 1]


@pytest.mark.parametrize(("field", "least", "most"), [("title", 5, 300), ("summary_md", 10, 10_000)])
def test_text_is_taken_within_its_limits(team, field, least, most):
    for length in (least, most):
        assert len(getattr(team.observation(**{field: "x" * length}), field)) == length
    for length in (least - 1, most + 1):
        with refused("VALIDATION_ERROR", field):
            team.observation(**{field: "x" * length})


def test_every_type_is_stored_with_its_metadata(team):
    types = ["test_result", "backtest_result", "research_note", "code_change"]
    types += ["tool_output", "decision", "checkpoint", "other"]
    for type in types:
        team.observation(type=type, metadata={"p99": [1.5, None, "é"]})
    stored = Observation.objects.values_list("type", "metadata")
    assert dict(stored) == {type: {"p99": [1.5, None, "é"]} for type in types}
    with refused("VALIDATION_ERROR", "type"):
        team.observation(type="hunch")


def test_a_batch_of_up_to_a_hundred_is_stored_whole_or_not_at_all(team):
    good = {"workspace_id": team.workspace.id, "type": "other", "title": "Load test", "summary_md": "900 a second."}
    for batch, field in [([], ""), ([good] * 101, ""), ([good, {**good, "title": "x"}], "[1].title")]:
        with refused("VALIDATION_ERROR", f"observations{field}"):
            create_observations(actor=team.contributor, observations=batch)
    assert (Observation.objects.count(), Event.objects.count()) == (0, 0)
    create_observations(actor=team.contributor, observations=[good] * 100)
    assert Observation.objects.count() == 100
