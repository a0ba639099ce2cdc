from datetime import UTC, date, datetime, timedelta

import pytest
from django.utils import timezone

from artifacts.actions import checks, moves
from artifacts.actions.accept import accept
from artifacts.actions.supersede import reinstate
from artifacts.actions.verify import verify
from artifacts.health.intervals import next_review
from artifacts.models import Check
from artifacts.references import Reference
from cortex.accounts.models import Membership, Workspace
from cortex.core.errors import Code
from cortex.events.models import Event
from tests.api.client import Api
from tests.refusals import refused


def codes(team, artifact):
    api = Api.of(team, team.member)
    reasons = api.get(f"/artifacts/{artifact.id}").data["health"]["reasons"]
    assert (artifact.id in api.get("/artifacts", health="attention").ids) == bool(reasons)
    assert (artifact.id in api.get("/artifacts", health="ok").ids) != bool(reasons)
    return [reason["code"] for reason in reasons]


def flagged(artifact):
    return [event.data["code"] for event in Event.objects.filter(type="artifact.flagged", subject_id=artifact.id)]


def report(actor, artifact, outcome, **fields):
    return checks.report_check(actor=actor, artifact_id=artifact.id, name="ci", outcome=outcome, **fields)


def test_a_failure_is_announced_once_and_only_its_reporter_clears_it(team):
    artifact, ci = team.artifact("accepted"), Api.of(team, team.contributor)
    for _ in range(2):
        assert ci.post(f"/artifacts/{artifact.id}/checks", {"name": "ci", "outcome": "fail"}).status == 201
    report(team.member, artifact, "pass")
    assert codes(team, artifact) == flagged(artifact) == ["check_failing"]
    report(team.contributor, artifact, "pass")
    assert codes(team, artifact) == []
    assert (
        len(Api.of(team, team.owner).patch(f"/artifacts/{artifact.id}", {"evidence_links": []}).data["evidence_links"])
        == 2
    )
    assert [row["action"] for row in ci.get(f"/artifacts/{artifact.id}/history").data].count("add-evidence") == 5


def test_a_failing_check_is_no_ground_for_acceptance(team):
    artifact = team.artifact("proposed", evidence_links=[])
    report(team.contributor, artifact, "fail")
    with refused(Code.BIZ_ARTIFACT_REQUIRES_EVIDENCE):
        accept(actor=team.steward, artifact_id=artifact.id)
    report(team.contributor, artifact, "pass")
    accept(actor=team.steward, artifact_id=artifact.id)
    report(team.contributor, artifact, "fail")
    assert codes(team, artifact) == ["check_failing"]


def test_staleness_shows_before_the_sweep_and_ends_with_retirement(team):
    artifact = team.artifact("accepted")
    check = report(team.contributor, artifact, "pass", valid_for_days=1)
    Check.objects.update(stale_at=timezone.now() - timedelta(seconds=1))
    assert codes(team, artifact) == ["check_stale"]
    checks.flag_stale_checks()
    checks.flag_stale_checks()
    assert flagged(artifact) == ["check_stale"]
    Api.of(team, team.owner).delete(f"/artifacts/{artifact.id}/checks/{check.id}")
    assert codes(team, artifact) == []


def test_what_relies_on_an_artifact_follows_its_standing(team):
    cited = team.artifact("accepted")
    citing = team.artifact("accepted", evidence_links=[Reference("artifact", cited.id)])
    for status, own, theirs in [("incorrect", ["marked_incorrect"], ["cites_incorrect"]), ("verified", [], [])]:
        verify(actor=team.member, artifact_id=cited.id, status=status, evidence_link="https://example.com/")
        assert (codes(team, cited), codes(team, citing)) == (own, theirs)
    moves.deprecate(actor=team.steward, artifact_id=cited.id)
    moves.review(actor=team.owner, artifact_id=citing.id)
    assert codes(team, citing) == []
    reinstate(actor=team.steward, artifact_id=cited.id)
    successor = team.artifact("accepted", supersedes_id=cited.id, evidence_links=[Reference("artifact", cited.id)])
    assert (codes(team, citing), codes(team, successor)) == (["cites_retired"], [])


def test_pages_give_reasons_without_naming_what_is_restricted(team, visit):
    secret = team.artifact("accepted", sensitivity="sensitive", type="spec")
    citing = team.artifact("accepted", by=team.cleared, evidence_links=[Reference("artifact", secret.id)])
    moves.deprecate(actor=team.admin, artifact_id=secret.id)
    report(team.contributor, citing, "fail")
    Membership.objects.filter(principal_id=team.cleared.id).delete()
    assert codes(team, citing) == ["cites_retired", "check_failing", "owner_gone"]
    for path in ("/w/acme/health", citing.get_absolute_url()):
        assert "relies on a restricted artifact" in visit(team.steward).get(path).text
        assert "relies on SPEC-0001" in visit(team.admin).get(path).text
    assert "Needs attention" in visit(team.steward).get("/w/acme/artifacts").text
    assert 'value="180"' in visit(team.admin).get("/w/acme/settings/reviews").text


def test_acceptance_uses_the_interval_of_the_type(team):
    Api.of(team, team.admin).patch(f"/workspaces/{team.workspace.id}/review-intervals", {"adr": 30})
    assert team.artifact("accepted").review_by_date == team.workspace.today() + timedelta(30)
    assert team.artifact("accepted", type="postmortem").review_by_date is None


@pytest.mark.parametrize(("zone", "day"), [("America/New_York", 8), ("Pacific/Auckland", 9)])
def test_an_interval_counts_local_days_across_a_clock_change(monkeypatch, zone, day):
    monkeypatch.setattr(timezone, "now", lambda: datetime(2026, 3, 8, 4, 30, tzinfo=UTC))
    assert next_review(Workspace(time_zone=zone, review_intervals={"adr": 1}), "adr") == date(2026, 3, day)
