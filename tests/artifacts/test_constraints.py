"""What the database refuses by itself, should code ever go round the actions."""

import pytest
from django.db import DatabaseError, connection, transaction
from django.db.models import F
from django.utils import timezone

from artifacts.actions.verify import verify
from artifacts.models import Acceptance, Artifact, EvidenceLink, Transition, Verification, Version, Vote
from cortex.events.models import Event
from cortex.observations.models import Observation
from tests.team import LINK


def assert_refused(cause, write):
    def commit():
        with transaction.atomic():
            write()
            connection.check_constraints()

    with pytest.raises(DatabaseError, match=cause):
        commit()


def test_history_can_be_neither_changed_nor_deleted(team):
    verify(actor=team.member, artifact_id=team.artifact("accepted").id, status="verified", evidence_link=LINK.ref)
    team.observation()
    for model, column in [
        (Version, "body_md"),
        (Acceptance, "sha256"),
        (Transition, "reason"),
        (Verification, "notes"),
        (EvidenceLink, "ref"),
        (Observation, "summary_md"),
        (Event, "type"),
    ]:
        table = model._meta.db_table
        assert_refused(
            "Cannot update", lambda t=table, c=column: connection.cursor().execute(f"UPDATE {t} SET {c} = 'x'")
        )
        assert_refused("Cannot delete", lambda t=table: connection.cursor().execute(f"DELETE FROM {t}"))


def test_an_artifact_cannot_be_left_in_an_impossible_state(team):
    accepted, draft = team.artifact("accepted"), team.artifact(evidence_links=[])
    accepted_by_hand = {"acceptance": accepted.acceptance, "accepted_version": draft.latest_version}
    for cause, change in [
        ("status_is_known", {"status": "final"}),
        ("accepted_has_acceptance", {"status": "accepted"}),
        ("must have evidence", {"status": "accepted", **accepted_by_hand}),
        ("only_superseded_has_successor", {"superseded_by": accepted}),
        ("never_supersedes_itself", {"status": "superseded", "superseded_by": F("id")}),
        ("only_accepted_has_revision", {"has_pending_revision": True}),
        ("one_artifact_per_number", {"number": accepted.number}),
    ]:
        assert_refused(cause, lambda change=change: Artifact.objects.filter(id=draft.id).update(**change))


def test_accepted_text_keeps_its_evidence(team):
    artifact = team.artifact("accepted")
    connection.check_constraints()
    assert_refused("must have evidence", lambda: artifact.evidence.update(removed_at=timezone.now()))


def test_links_and_votes_are_not_doubled(team):
    artifact, person = team.artifact(), team.member.principal
    ballot = {"artifact": artifact, "principal": person, "version": 1}
    assert_refused("cited_once", lambda: artifact.evidence.create(type="url", ref=LINK.ref, added_by=person))
    assert_refused("vote_is_for_or_against", lambda: Vote.objects.create(value=2, **ballot))
    Vote.objects.create(value=1, **ballot)
    assert_refused("one_vote_per_principal", lambda: Vote.objects.create(value=-1, **ballot))
