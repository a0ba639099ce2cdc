from datetime import UTC, datetime

import time_machine

from artifacts.actions.edit import update_artifact
from artifacts.actions.verify import verify
from artifacts.actions.view import count_view
from artifacts.actions.vote import vote
from artifacts.models import Artifact
from artifacts.references import Reference
from artifacts.selectors import with_stats
from tests.refusals import refused
from tests.team import BODY, LINK


def test_each_principal_has_one_vote_and_it_remembers_its_version(team):
    id = team.artifact().id

    def scores(actor, value):
        artifact = vote(actor=actor, artifact_id=id, value=value)
        return artifact.vote_score, artifact.current_vote_score

    assert [scores(team.member, 1), scores(team.member, 1), scores(team.steward, 1)] == [(1, 1), (1, 1), (2, 2)]
    update_artifact(actor=team.owner, artifact_id=id, summary_md="Changed.")
    assert [scores(team.admin, -1), scores(team.member, 1), scores(team.steward, 0)] == [(1, -1), (1, 0), (0, 0)]
    with refused("VALIDATION_ERROR", "value"):
        scores(team.member, 2)


def test_a_verification_names_its_version_and_leaves_the_status_alone(team):
    id = team.artifact("revised").id
    verify(actor=team.member, artifact_id=id, status="verified", evidence_link=LINK.ref, version=1)
    artifact = verify(actor=team.member, artifact_id=id, status="incorrect", evidence_link=team.observation().id)
    assert set(artifact.verifications.values_list("version", "status")) == {(1, "verified"), (2, "incorrect")}
    assert (artifact.status, artifact.verification.status) == ("accepted", "incorrect")
    with refused("REF_INVALID_REFERENCE", "evidence_link"):
        verify(actor=team.member, artifact_id=id, status="verified", evidence_link="obs_missing")


def test_a_reader_is_counted_once_a_day(team):
    artifact = team.artifact()
    for day, hour, actor in [(1, 1, team.reader), (1, 23, team.reader), (1, 23, team.member), (2, 0, team.reader)]:
        with time_machine.travel(datetime(2040, 1, day, hour, tzinfo=UTC)):
            count_view(actor=actor, artifact=artifact)
    assert Artifact.objects.get().view_count == 3


def test_views_votes_and_comments_do_not_move_updated_at(team):
    artifact = team.artifact()
    count_view(actor=team.reader, artifact=artifact)
    vote(actor=team.member, artifact_id=artifact.id, value=1)
    team.comment(artifact.thread_id)
    assert Artifact.objects.get().updated_at == artifact.updated_at


def test_citations_count_each_artifact_that_cites_or_links_once(team):
    target = team.artifact()
    evidence, linking = [Reference("artifact", target.id)], f"{BODY}\nSee [this](/artifacts/{target.id})."
    team.artifact(evidence_links=evidence)
    team.artifact(evidence_links=evidence, body_md=linking)
    linker = team.artifact(body_md=linking)

    def count():
        return with_stats(Artifact.objects.all(), team.reader).get(id=target.id).citation_count

    assert count() == 3
    update_artifact(actor=team.owner, artifact_id=linker.id, body_md=BODY)
    assert count() == 2
