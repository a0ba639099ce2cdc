from datetime import UTC, date, datetime, timedelta

import pytest
from django.utils import timezone

from artifacts.actions import checks, moves
from artifacts.actions.accept import accept
from artifacts.actions.curate import set_pinned
from artifacts.actions.evidence import add_evidence
from artifacts.actions.imports import import_status, imported_text
from artifacts.actions.supersede import reinstate
from artifacts.actions.verify import verify
from artifacts.health.intervals import next_review, review_intervals
from artifacts.models import Check
from artifacts.references import Reference
from artifacts.steps.provenance import Origin
from cortex.accounts.models import Membership, Workspace
from cortex.core.errors import Code
from cortex.core.ids import new_id
from cortex.events.models import Event
from tests.api.client import Api
from tests.artifacts.importing import import_artifact
from tests.refusals import refused
from tests.web.pages import as_shown, url, words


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


def test_a_replacement_that_is_retired_too_is_not_passed_off_as_current(team, visit):
    cited = team.artifact("accepted")
    citing = team.artifact("accepted", evidence_links=[Reference("artifact", cited.id)])
    set_pinned(actor=team.steward, artifact_id=cited.id, is_pinned=True)
    client = visit(team.reader)
    client.get(cited.get_absolute_url())
    successor = team.artifact("accepted", supersedes_id=cited.id)
    assert "which is itself" not in client.get(citing.get_absolute_url()).text + client.get("/w/acme/").text
    moves.deprecate(actor=team.steward, artifact_id=successor.id)
    assert "which is itself deprecated" in client.get(citing.get_absolute_url()).text
    assert client.get("/w/acme/").text.count("which is itself deprecated") == 2  # As news, and among the pinned.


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


def test_at_200_links_a_known_check_still_reports_and_a_new_one_is_refused(team):
    artifact = team.artifact("accepted")
    report(team.contributor, artifact, "pass")
    links = [Reference("url", f"https://example.com/{number}") for number in range(198)]
    for start in range(0, 198, 20):
        add_evidence(actor=team.owner, artifact_id=artifact.id, evidence_links=links[start : start + 20])
    report(team.contributor, artifact, "fail")
    with refused(Code.VALIDATION_ERROR, "name"):
        report(team.member, artifact, "pass")
    assert (artifact.evidence.current().count(), codes(team, artifact)) == (200, ["check_failing"])


def test_the_plot_counts_what_was_in_force_at_each_months_end(team, visit, monkeypatch):
    monkeypatch.setattr(Workspace, "today", lambda self: date(2020, 5, 20))
    common = {"actor": team.steward, "origin": Origin("1.md", "0" * 64, "accepted")}
    for month, status in [(1, "accepted"), (2, "proposed"), (2, "accepted")]:
        last = import_artifact(
            id=new_id("artifact"),
            subcortex=team.subcortex,
            text=imported_text("Use a queue", "We will."),
            status=status,
            owner_id=team.owner.id,
            decided_on=date(2020, month, 9),
            **common,
        )
    import_status(artifact_id=last.id, status="deprecated", on=date(2020, 4, 1), **common)
    team.artifact("accepted", sensitivity="sensitive")
    page = visit(team.reader).get("/w/acme/health")
    assert "May 2020" in words(page)
    assert [count for _, count in page.context["plot"]["months"]] == [0, 1, 2, 2, 1, 1]
    assert "M0 160V160.0H100.0V80.0H200.0V0.0H300.0V0.0H400.0V80.0H500.0V80.0H600.0" in page.text


def test_the_owner_retires_a_check_from_the_page(team, visit):
    artifact = team.artifact("accepted")
    retire = url(artifact, f"checks/{report(team.contributor, artifact, 'fail').id}/retire")
    assert retire not in visit(team.member).get(url(artifact)).text
    assert visit(team.member).post(retire).status_code == 403
    assert retire in visit(team.owner).get(url(artifact)).text
    assert "The check is retired." in visit(team.owner).post(retire, follow=True).text
    assert codes(team, artifact) == []


def test_an_admin_sets_the_intervals_on_a_form(team, visit):
    client, path = visit(team.admin), "/w/acme/settings/reviews"
    form = client.get(path)
    assert list(client.post(path, as_shown(form, adr=0, spec=7)).context["form"].errors) == ["adr"]
    assert visit(team.steward).post(path, as_shown(form, spec=7)).status_code == 403
    assert client.post(path, as_shown(form, adr=30, runbook="")).status_code == 302
    saved = review_intervals(Workspace.objects.get(id=team.workspace.id))
    assert (saved["adr"], saved["runbook"], saved["spec"]) == (30, None, 365)


def test_browse_has_a_checkbox_for_what_needs_attention(team, visit):
    failing, client = team.artifact("accepted"), visit(team.reader)
    team.artifact("accepted")
    report(team.contributor, failing, "fail")
    assert 'name="health" value="attention">' in client.get("/w/acme/artifacts").text
    page = client.get("/w/acme/artifacts", {"health": "attention"})
    assert 'name="health" value="attention" checked>' in page.text
    assert page.text.count('name="health"') == 1  # A hidden copy would outlast clearing the box.
    assert page.context["page"].rows == [failing]
