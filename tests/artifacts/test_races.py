from functools import partial

import pytest
from django.db import transaction

from artifacts.actions import checks, moves
from artifacts.actions.accept import accept
from artifacts.actions.edit import update_artifact
from artifacts.actions.evidence import add_evidence, remove_evidence
from artifacts.actions.merge import merge_edit
from artifacts.actions.supersede import reinstate, supersede
from artifacts.actions.verify import verify
from artifacts.actions.view import note_reading
from artifacts.actions.vote import vote
from artifacts.attention import changed_since_read
from artifacts.health.flagged import settle_flags
from artifacts.health.reasons import all_needing_attention, needs_attention
from artifacts.models import Artifact, Check
from artifacts.references import Reference
from cortex.discussions.models import Comment
from cortex.events.models import Event
from tests.concurrency import overlap, race
from tests.refusals import outcome
from tests.team import LINK

pytestmark = pytest.mark.django_db(transaction=True)


def outcomes(results):
    return [outcome(result) for result in results]


def test_of_two_accepts_one_wins(team):
    artifact = team.artifact("proposed")
    results = overlap(*(partial(accept, actor=actor, artifact_id=artifact.id) for actor in (team.steward, team.admin)))
    assert outcomes(results) == ["ok", "CONFLICT_STATE_TRANSITION"]
    assert artifact.acceptances.get().accepted_by_id == team.steward.id


def test_two_edits_both_land_unless_they_expect_the_same_version(team):
    edit = partial(update_artifact, actor=team.owner, artifact_id=team.artifact().id)
    results = overlap(partial(edit, title="The first new title"), partial(edit, summary_md="A summary."))
    assert outcomes(results) == ["ok", "ok"]
    results = overlap(*(partial(edit, summary_md=text, expected_version=3) for text in ("Mine.", "No, mine.")))
    assert outcomes(results) == ["ok", "CONFLICT_VERSION"]
    assert Artifact.objects.values_list("version", "title", "summary_md").get() == (4, "The first new title", "Mine.")


@pytest.mark.parametrize("reader_is_first", [True, False])
@pytest.mark.parametrize("change", [partial(update_artifact, title="Queue every order"), moves.reject])
def test_a_change_is_news_to_someone_who_opens_the_page_at_that_moment(team, change, reader_is_first):
    artifact = team.artifact("proposed")
    read = partial(note_reading, actor=team.reader, artifact=artifact, version=1)
    edit = partial(change, actor=team.admin, artifact_id=artifact.id)
    assert outcomes(overlap(read, edit) if reader_is_first else overlap(edit, read)) == ["ok", "ok"]
    assert list(Artifact.objects.filter(changed_since_read(team.reader))) == [artifact]


def test_two_artifacts_cannot_supersede_each_other(team):
    # In a fixed order to prove the wait, and from a common start to give a deadlock its chance.
    for run in (overlap, race, race, race):
        a, b = team.artifact("accepted").id, team.artifact("accepted").id
        replace = partial(supersede, actor=team.steward)
        results = run(partial(replace, artifact_id=a, successor_id=b), partial(replace, artifact_id=b, successor_id=a))
        assert sorted(outcomes(results)) == ["REF_CIRCULAR_REFERENCE", "ok"]
        assert {artifact.status for artifact in Artifact.objects.filter(id__in=[a, b])} == {"accepted", "superseded"}


def test_of_two_successors_to_one_artifact_only_one_is_accepted(team):
    old = team.artifact("accepted")
    rivals = [team.artifact("proposed", supersedes_id=old.id) for _ in range(2)]
    results = overlap(*(partial(accept, actor=team.steward, artifact_id=rival.id) for rival in rivals))
    assert outcomes(results) == ["ok", "BIZ_ARTIFACT_SUPERSEDED"]
    assert Artifact.objects.get(status="accepted") == rivals[0]


def test_accepting_and_removing_the_last_evidence_exclude_each_other(team):
    for order, end in [(1, ("accepted", 1)), (-1, ("proposed", 0))]:
        artifact = team.artifact("proposed")
        calls = [
            partial(accept, actor=team.steward, artifact_id=artifact.id),
            partial(update_artifact, actor=team.owner, artifact_id=artifact.id, evidence_links=[]),
        ]
        assert outcomes(overlap(*calls[::order])) == ["ok", "BIZ_ARTIFACT_REQUIRES_EVIDENCE"]
        artifact.refresh_from_db()
        assert (artifact.status, artifact.evidence.current().count()) == end


def test_twenty_votes_at_once_all_count(team):
    artifact = team.artifact()
    voters = [team.person(f"voter{n}", 1) for n in range(20)]
    results = race(*(partial(vote, actor=voter, artifact_id=artifact.id, value=1) for voter in voters))
    assert sorted(result.vote_score for result in results) == list(range(1, 21))
    artifact.refresh_from_db()
    assert (artifact.vote_score, artifact.current_vote_score, artifact.votes.count()) == (20, 20, 20)


def test_artifacts_created_at_once_get_distinct_numbers(team):
    results = race(*[partial(team.artifact, by=team.owner)] * 8)
    assert sorted(artifact.number for artifact in results) == [1, 2, 3, 4, 5, 6, 7, 8]


def test_a_comment_posted_while_its_artifact_turns_sensitive_is_sensitive(team):
    for order in (1, -1):
        artifact = team.artifact(by=team.cleared)
        calls = [
            partial(team.comment, artifact.thread_id, by=team.cleared),
            partial(update_artifact, actor=team.cleared, artifact_id=artifact.id, sensitivity="sensitive"),
        ]
        assert outcomes(overlap(*calls[::order])) == ["ok", "ok"]
        assert Comment.objects.get(thread_id=artifact.thread_id).sensitivity == "sensitive"


def test_a_citation_made_as_its_target_retires_is_flagged(team):
    cited = team.artifact("accepted")
    links = [LINK, Reference("artifact", cited.id)]
    ways = [
        partial(add_evidence, evidence_links=links),
        partial(update_artifact, evidence_links=links),
        partial(merge_edit, tags=[], tags_seen=[], evidence={cited.id: ""}, evidence_seen={}),
    ]
    for cite in ways:
        citing = team.artifact("accepted")
        results = overlap(
            partial(moves.deprecate, actor=team.steward, artifact_id=cited.id),
            partial(cite, actor=team.owner, artifact_id=citing.id),
        )
        assert list(citing.flags.values_list("code", "cause_id")) == [("cites_retired", cited.id)], results
        reinstate(actor=team.steward, artifact_id=cited.id)


def test_a_citation_removed_as_its_target_retires_leaves_no_flag(team):
    cited = team.artifact("accepted")
    citing = team.artifact("accepted", evidence_links=[LINK, Reference("artifact", cited.id)])
    link = citing.evidence.get(ref=cited.id)
    retired, removed = overlap(
        partial(moves.deprecate, actor=team.steward, artifact_id=cited.id),
        partial(remove_evidence, actor=team.owner, artifact_id=citing.id, link_id=link.id),
    )
    assert (retired.status, removed, citing.flags.count()) == ("deprecated", None, 0)


def test_a_citation_made_as_its_incorrect_target_is_corrected_leaves_no_flag(team):
    ways = [update_artifact, partial(merge_edit, tags=[], tags_seen=[], evidence={}, evidence_seen={})]
    for correct in ways:
        cited, citing = team.artifact(), team.artifact("accepted")
        verify(actor=team.member, artifact_id=cited.id, status="incorrect", evidence_link=LINK.ref)
        results = overlap(
            partial(correct, actor=team.owner, artifact_id=cited.id, summary_md="Put right."),
            partial(
                add_evidence, actor=team.owner, artifact_id=citing.id, evidence_links=[Reference("artifact", cited.id)]
            ),
        )
        assert outcomes(results) == ["ok", "ok"]
        assert (cited.flags.count(), citing.flags.count()) == (0, 0)


def test_flagging_and_its_sweep_wait_for_nobody_who_is_working_on_the_artifact(team):
    cited = team.artifact("accepted")
    citing = team.artifact("accepted", evidence_links=[LINK, Reference("artifact", cited.id)])

    def flag_and_sweep():
        moves.deprecate(actor=team.steward, artifact_id=cited.id)
        settle_flags()

    with transaction.atomic():
        vote(actor=team.member, artifact_id=citing.id, value=1)
        assert race(flag_and_sweep) == [None]
    assert list(Artifact.objects.filter(all_needing_attention(team.reader))) == [citing]


@pytest.mark.parametrize("order", [1, -1])
def test_a_flag_that_comes_during_a_sweep_is_counted(team, order):
    cited = team.artifact("accepted")
    citing = team.artifact("accepted", evidence_links=[LINK, Reference("artifact", cited.id)])
    for result in ("fail", "pass"):
        checks.report_check(actor=team.contributor, artifact_id=citing.id, name="ci", outcome=result)
    calls = [settle_flags, partial(moves.deprecate, actor=team.steward, artifact_id=cited.id)]
    assert outcomes(overlap(*calls[::order])) == ["ok", "ok"]
    assert list(Artifact.objects.filter(all_needing_attention(team.reader))) == [citing]


@pytest.mark.parametrize("order", [1, -1])
def test_a_review_made_as_its_flag_goes_leaves_none(team, order):
    cited = team.artifact("accepted")
    citing = team.artifact("accepted", evidence_links=[LINK, Reference("artifact", cited.id)])
    moves.deprecate(actor=team.steward, artifact_id=cited.id)
    calls = [
        partial(moves.review, actor=team.owner, artifact_id=citing.id),
        partial(reinstate, actor=team.steward, artifact_id=cited.id),
    ]
    assert outcomes(overlap(*calls[::order])) == ["ok", "ok"]
    assert (citing.flags.count(), Artifact.objects.filter(needs_attention(team.reader)).count()) == (0, 0)
    assert Event.objects.filter(type="artifact.unflagged").count() == 1


def test_two_sweeps_at_once_announce_a_stale_check_once(team):
    artifact = team.artifact("accepted")
    checks.report_check(actor=team.contributor, artifact_id=artifact.id, name="ci", outcome="pass", valid_for_days=1)
    Check.objects.update(stale_at=artifact.created_at)
    assert overlap(checks.flag_stale_checks, checks.flag_stale_checks) == [None, None]
    assert [event.data["code"] for event in Event.objects.filter(type="artifact.flagged")] == ["check_stale"]
