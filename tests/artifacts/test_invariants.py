import pytest
from django.db import connection

from artifacts.actions.redact import redact
from artifacts.invariants import violations
from cortex.core.history import erasing_history


@pytest.mark.parametrize(
    ("damage", "problem"),
    [
        ("UPDATE artifacts_version SET number = 3", "consecutively"),
        ("UPDATE artifacts_version SET body_md = 'x'", "its hash"),
        ("UPDATE artifacts_artifact SET title = 'x'", "latest version"),
        ("UPDATE artifacts_artifact SET has_pending_revision = (status = 'accepted')", "pending revision"),
        ("UPDATE artifacts_artifact SET is_flagged = true", "its flags"),
        ("DELETE FROM artifacts_evidencelink", "without evidence"),
        ("UPDATE artifacts_acceptance SET sha256 = 'x'", "its acceptance"),
        (
            "UPDATE artifacts_artifact a SET status = 'superseded', superseded_by_id = b.id"
            " FROM artifacts_artifact b WHERE b.id <> a.id",
            "lead back",
        ),
        ("UPDATE artifacts_artifact SET vote_score = 1", "its votes"),
        (
            "INSERT INTO artifacts_reading (artifact_id, principal_id, version, read_at)"
            " SELECT id, owner_id, 0, now() FROM artifacts_artifact",
            "won't hear",
        ),
        ("UPDATE artifacts_numbersequence SET last = 1", "given again"),
        ("UPDATE artifacts_artifact SET sensitivity = 'sensitive'", "passed down"),
        ("UPDATE artifacts_transition SET to_status = 'draft'", "last transition"),
        ("DELETE FROM events_event WHERE type = 'artifact.accepted'", "no event"),
    ],
)
def test_each_kind_of_damage_is_reported(team, damage, problem):
    team.artifact("superseded")
    assert list(violations()) == []
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        with erasing_history():
            cursor.execute(damage)
    assert any(problem in line for line in violations())


def test_a_redaction_leaves_the_acceptance_matching_its_version(team):
    artifact = team.artifact("accepted")
    before = artifact.latest_version.sha256
    redact(actor=team.admin, subject_id=artifact.id, text="Orders arrive faster", reason="A key")
    assert list(violations()) == []
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        with erasing_history():
            cursor.execute("UPDATE artifacts_acceptance SET sha256 = %s", [before])
    assert list(violations()) == [f"{artifact.id}: its acceptance doesn't match the accepted version."]
