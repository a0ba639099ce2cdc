import pytest
from django.apps import apps
from django.db import DatabaseError, connection, transaction

from artifacts.filters import ArtifactFilters
from artifacts.invariants import violations
from artifacts.models import Artifact, Citation, EvidenceLink, Transition, Version
from cortex.accounts.actions.members import add_member, remove_member
from cortex.accounts.actions.setup import issue_setup_token
from cortex.accounts.actions.workspaces import create_workspace
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal, Workspace
from cortex.assets.orphans import clear_removed_workspaces
from cortex.events.models import Event
from cortex.onboarding.actions import add_samples, remove_samples, set_up
from tests.refusals import refused

SIGN_UP = {"handle": "ada", "password": "seven green ladders", "workspace_name": "Acme Labs"}


def row_counts():
    return {model._meta.label: model._default_manager.count() for model in apps.get_models()}


def test_the_samples_show_every_part_of_the_lifecycle_and_are_added_once(team):
    workspace = add_samples(actor=team.admin)

    artifacts = Artifact.objects.filter(workspace=workspace)
    assert workspace.is_sample
    assert artifacts.count() == 12
    assert {a.status for a in artifacts} == {"draft", "proposed", "accepted", "superseded", "deprecated"}
    assert {a.type for a in artifacts} == {"adr", "runbook", "report", "spec", "postmortem", "glossary"}
    assert artifacts.get(resolution="rejected").vote_score == -1
    assert artifacts.get(superseded_by__superseded_by__status="accepted").key == "ADR-0001"
    assert artifacts.get(has_pending_revision=True).latest_version.lines_added == 3
    assert artifacts.get(sensitivity="sensitive").status == "accepted"
    overdue = ArtifactFilters({"review_due": "true"}, actor=Actor.of(team.admin.principal)).apply()
    assert [artifact.title for artifact in overdue] == ["Charge each ride exactly once"]
    kinds_of_evidence = {"thread", "comment", "observation", "artifact", "asset", "url"}
    assert {link.type for link in EvidenceLink.objects.all()} == kinds_of_evidence
    assert Citation.objects.count() >= 10
    assert not Version.objects.filter(body_md__contains=".md)").exists()

    before = row_counts()
    assert add_samples(actor=team.admin) == workspace
    assert row_counts() == before
    with refused("CONFLICT_DUPLICATE"):
        add_samples(actor=team.outsider)


def test_sample_people_are_marked_cannot_sign_in_and_leave_the_first_admin_to_a_real_person(db):
    workspace = add_samples(actor=Actor.system())

    for person in Principal.objects.filter(memberships__workspace=workspace):
        assert (person.is_sample, person.has_usable_password(), person.email) == (True, False, "")
        assert person.display_name.endswith("(sample)")
    admin, _ = set_up(token=issue_setup_token(), with_samples=True, **SIGN_UP)
    assert dict(admin.memberships.values_list("workspace__slug", "tier")) == {"acme-labs": 4, "sample": 4}


def test_removing_the_samples_leaves_only_one_event_and_history_protected(team):
    team.artifact("superseded")
    admin = team.admin
    before = row_counts()
    workspace = add_samples(actor=admin)

    remove_samples(actor=Actor.of(admin.principal), workspace_id=workspace.id)
    clear_removed_workspaces()  # The sweep that deletes its files, and then the note to do so.

    connection.check_constraints()
    assert row_counts() == {**before, "events.Event": before["events.Event"] + 1}
    with pytest.raises(DatabaseError), transaction.atomic():
        Event.objects.all().delete()


def test_sample_people_who_joined_a_real_workspace_stay_and_are_reused(team):
    workspace = add_samples(actor=team.admin)
    add_member(actor=team.admin, workspace_id=team.workspace.id, handle="sample.maya", tier=2)
    wen = add_member(actor=team.admin, workspace_id=team.workspace.id, handle="sample.wen", tier=2).principal
    team.thread(by=Actor.of(wen))
    remove_member(actor=team.admin, workspace_id=team.workspace.id, principal_id=wen.id)

    remove_samples(actor=Actor.system(), workspace_id=workspace.id)

    samples = Principal.objects.filter(is_sample=True)
    assert {person.handle for person in samples} == {"sample.maya", "sample.wen"}
    add_samples(actor=team.admin)
    assert samples.all().count() == 7


def test_samples_never_take_over_a_real_name(team):
    create_workspace(actor=team.admin, slug="sample")
    real = team.person("sample.maya", 2)
    workspace = add_samples(actor=team.admin)
    assert workspace.slug == "sample-2"
    assert not workspace.memberships.filter(principal_id=real.id).exists()


def test_only_an_admin_adds_or_removes_samples_and_never_a_real_workspace(team):
    with refused("AUTHZ_TRUST_TIER_REQUIRED"):
        add_samples(actor=team.steward)
    with refused("AUTHZ_FORBIDDEN"):
        remove_samples(actor=team.admin, workspace_id=team.workspace.id)
    Workspace.objects.update(is_sample=True)
    for actor, code in [
        (team.steward, "AUTHZ_TRUST_TIER_REQUIRED"),
        (team.agent, "AUTHZ_FORBIDDEN"),
        (team.outsider, "RESOURCE_NOT_FOUND"),
    ]:
        with refused(code):
            remove_samples(actor=actor, workspace_id=team.workspace.id)


def test_the_samples_history_spans_years_and_never_runs_backwards(team):
    workspace = add_samples(actor=team.admin)

    moves = Transition.objects.filter(artifact__workspace=workspace).order_by("id")
    times = list(moves.values_list("occurred_at", flat=True))
    assert times == sorted(times)
    assert (times[-1] - times[0]).days == 900
    for artifact in Artifact.objects.filter(workspace=workspace, status="accepted"):
        assert artifact.decided_on == artifact.acceptance.accepted_at.date()
    assert list(violations()) == []
