import hashlib
from datetime import UTC, date, datetime

import pytest
import time_machine

from artifacts.actions import moves
from artifacts.actions.accept import accept
from artifacts.actions.edit import restore_version, update_artifact
from artifacts.actions.revisions import decline_revision, suggest_revision
from artifacts.actions.vote import vote
from artifacts.filters import ArtifactFilters
from artifacts.history import history_of
from cortex.accounts.actions.workspaces import update_workspace
from cortex.accounts.actor import Actor
from tests.refusals import refused
from tests.team import BODY, LINK


@pytest.mark.parametrize(
    ("change", "version"),
    [
        ({"title": "Queue orders, then bill them"}, 2),
        ({"body_md": BODY + "More.\n"}, 2),
        ({"summary_md": "A queue."}, 2),
        ({"tags": ["billing"], "review_by_date": date(2040, 1, 1), "evidence_links": []}, 1),
        ({"tags": ["billing"], "create_new_version": True}, 2),
        ({"body_md": BODY.replace("\n", "\r\n")}, 1),
    ],
)
def test_only_new_text_or_a_request_makes_a_version(team, change, version):
    artifact = update_artifact(actor=team.owner, artifact_id=team.artifact().id, **change)
    assert (artifact.version, artifact.versions.count()) == (version, version)
    assert artifact.versions.get(number=1).body_md == BODY


def test_an_outdated_expected_version_is_refused(team):
    id = team.artifact("proposed").id
    update_artifact(actor=team.owner, artifact_id=id, summary_md="New.", expected_version=1)
    with refused("CONFLICT_VERSION"):
        update_artifact(actor=team.owner, artifact_id=id, summary_md="Stale.", expected_version=1)
    with refused("CONFLICT_VERSION"):
        accept(actor=team.steward, artifact_id=id, expected_version=1)
    assert accept(actor=team.steward, artifact_id=id, expected_version=2).summary_md == "New."


def test_acceptance_records_the_text_evidence_and_votes_and_counts_as_a_review(team):
    id = team.artifact("proposed", summary_md="Café.").id
    vote(actor=team.member, artifact_id=id, value=1)
    artifact = accept(actor=team.steward, artifact_id=id, notes="Agreed.")
    vote(actor=team.member, artifact_id=id, value=-1)

    acceptance = artifact.acceptances.get()
    assert (acceptance.version, acceptance.notes, acceptance.accepted_by_id) == (1, "Agreed.", team.steward.id)
    assert acceptance.sha256 == hashlib.sha256(f"Queue orders before billing\0Café.\0{BODY}".encode()).hexdigest()
    assert acceptance.evidence == [{"type": "url", "ref": LINK.ref}]
    assert acceptance.votes == [{"principal_id": team.member.id, "value": 1, "version": 1}]
    assert (artifact.last_reviewed_at, artifact.last_reviewed_by_id) == (acceptance.accepted_at, team.steward.id)


def test_editing_accepted_text_waits_for_a_steward(team):
    id = team.artifact("accepted").id
    edited = update_artifact(actor=team.owner, artifact_id=id, body_md=BODY + "More.\n")
    assert (edited.status, edited.has_pending_revision, edited.acceptance.version) == ("accepted", True, 1)
    assert edited.canonical_version.body_md == BODY

    again = accept(actor=team.steward, artifact_id=id)
    assert (again.has_pending_revision, again.acceptance.version, again.acceptances.count()) == (False, 2, 2)


def test_a_second_suggestion_builds_on_the_first(team):
    artifact = suggest_revision(actor=team.cleared, artifact_id=team.artifact("revised").id, summary_md="Retries.")
    assert artifact.version == 3
    assert artifact.latest_version.body_md.endswith("Retry three times.\n")


@pytest.mark.parametrize(("undo", "arguments"), [(decline_revision, {}), (restore_version, {"version": 1})])
def test_bringing_the_accepted_text_back_ends_the_revision_and_keeps_it_in_history(team, undo, arguments):
    artifact = undo(actor=team.admin, artifact_id=team.artifact("revised").id, **arguments)
    assert (artifact.has_pending_revision, artifact.version, artifact.acceptance.version) == (False, 3, 1)
    assert artifact.latest_version.body_md == BODY
    assert "Retry" in artifact.versions.get(number=2).body_md


def test_the_history_tells_what_happened_in_order(team):
    artifact = moves.deprecate(actor=team.steward, artifact_id=team.artifact("revised").id, reason="Unused.")
    entries = history_of(team.reader, artifact)
    assert [entry.action for entry in entries] == ["create", "add-evidence", "accept", "edit", "revise", "deprecate"]
    assert entries[-1].note == "Unused."


@time_machine.travel(datetime(2040, 3, 1, 20, tzinfo=UTC))
def test_a_review_is_due_after_its_day_in_the_workspaces_time_zone_until_someone_reviews(team):
    artifact = team.artifact("accepted", review_by_date=date(2040, 3, 1))
    team.artifact("proposed", review_by_date=date(2030, 1, 1))

    def due():
        return list(ArtifactFilters({"review_due": "true"}, actor=Actor.of(team.owner.principal)).apply())

    assert due() == []
    update_workspace(actor=team.admin, workspace_id=team.workspace.id, time_zone="Asia/Tokyo")
    assert due() == [artifact]
    reviewed = moves.review(actor=team.owner, artifact_id=artifact.id, review_by_date=date(2041, 1, 1))
    assert (due(), reviewed.last_reviewed_by_id, reviewed.version) == ([], team.owner.id, 1)
