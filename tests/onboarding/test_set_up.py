import pytest

from artifacts.models import Artifact
from cortex.accounts.actions.setup import issue_setup_token
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal, Workspace
from cortex.onboarding.actions import set_up
from tests.concurrency import overlap
from tests.refusals import outcome, refused

SIGN_UP = {"handle": "ada", "password": "seven green ladders", "workspace_name": "Acme"}


def test_the_link_makes_the_first_admin_and_then_stops_working(db):
    token = issue_setup_token()
    admin, workspace = set_up(token=token, **SIGN_UP)

    assert admin.is_first_admin
    assert admin.check_password("seven green ladders")
    assert list(Workspace.objects.all()) == [workspace]
    assert [subcortex.slug for subcortex in workspace.subcortexes.all()] == ["general"]
    assert issue_setup_token() is None
    with refused("RESOURCE_NOT_FOUND"):
        set_up(token=token, **{**SIGN_UP, "handle": "bob"})


def test_samples_get_a_workspace_of_their_own(db):
    admin, workspace = set_up(token=issue_setup_token(), with_samples=True, **SIGN_UP)
    assert not workspace.is_sample
    assert {a.workspace.slug for a in Artifact.objects.visible_to(Actor.of(admin))} == {"sample"}


def test_a_later_link_replaces_an_earlier_one(db):
    earlier, _ = issue_setup_token(), issue_setup_token()
    with refused("RESOURCE_NOT_FOUND"):
        set_up(token=earlier, **SIGN_UP)


def test_a_refused_password_leaves_nothing_behind_and_the_link_usable(db):
    token = issue_setup_token()
    with refused("VALIDATION_ERROR", "password"):
        set_up(token=token, **{**SIGN_UP, "password": "123"})
    assert not Workspace.objects.exists()
    assert set_up(token=token, **SIGN_UP)[0].handle == "ada"


def test_the_first_admin_takes_over_what_nobody_owned(team):
    artifact = team.artifact()
    Artifact.objects.update(owner=Principal.objects.system())
    admin, workspace = set_up(token=issue_setup_token(), **SIGN_UP)
    assert workspace == team.workspace
    assert Artifact.objects.get(id=artifact.id).owner == admin


@pytest.mark.django_db(transaction=True)
def test_a_link_used_twice_at_once_makes_one_admin():
    token = issue_setup_token()
    results = overlap(lambda: set_up(token=token, **SIGN_UP), lambda: set_up(token=token, **SIGN_UP | {"handle": "b"}))
    assert [outcome(result) for result in results] == ["ok", "RESOURCE_NOT_FOUND"]
