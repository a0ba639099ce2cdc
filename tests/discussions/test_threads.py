import pytest

from artifacts.actions.accept import accept
from artifacts.actions.edit import update_artifact
from cortex.discussions.actions.threads import update_thread
from cortex.discussions.models import Comment, Thread
from tests.refusals import refused


@pytest.mark.parametrize(("field", "least", "most"), [("title", 5, 300), ("body_md", 10, 50_000)])
def test_text_is_taken_within_its_limits(team, field, least, most):
    for length in (least, most):
        assert len(getattr(team.thread(**{field: "x" * length}), field)) == length
    for length in (least - 1, most + 1):
        with refused("VALIDATION_ERROR", field):
            team.thread(**{field: "x" * length})


def test_a_member_starts_a_thread_and_its_author_or_a_steward_changes_it(team):
    with refused("AUTHZ_TRUST_TIER_REQUIRED"):
        team.thread(by=team.contributor)
    id = team.thread().id
    with refused("AUTHZ_FORBIDDEN"):
        update_thread(actor=team.owner, thread_id=id, status="resolved")
    assert update_thread(actor=team.member, thread_id=id, status="resolved").status == "resolved"
    assert update_thread(actor=team.steward, thread_id=id, status="open").status == "open"


def test_making_a_thread_sensitive_needs_clearance_and_hides_its_comments(team):
    thread = team.thread()
    team.comment(thread.id)
    with refused("AUTHZ_SENSITIVITY_CLEARANCE"):
        team.thread(sensitivity="sensitive")
    with refused("AUTHZ_SENSITIVITY_CLEARANCE"):
        update_thread(actor=team.member, thread_id=thread.id, sensitivity="sensitive")
    update_thread(actor=team.admin, thread_id=thread.id, sensitivity="sensitive")
    assert [Comment.objects.visible_to(actor).count() for actor in (team.contributor, team.cleared)] == [0, 1]
    with refused("AUTHZ_SENSITIVITY_CLEARANCE"):
        team.comment(thread.id)


def test_a_review_thread_follows_the_title_in_force_and_cannot_be_changed_by_itself(team):
    artifact = team.artifact("accepted")
    with refused("CONFLICT_STATE_TRANSITION"):
        update_thread(actor=team.admin, thread_id=artifact.thread_id, sensitivity="sensitive")
    update_artifact(actor=team.owner, artifact_id=artifact.id, title="Queue orders, then bill them")
    assert Thread.objects.get().title == "Queue orders before billing"
    accept(actor=team.steward, artifact_id=artifact.id)
    assert Thread.objects.get().title == "Queue orders, then bill them"
