from functools import partial

import pytest

from cortex.accounts.actions.members import add_member, remove_member, update_member
from cortex.accounts.actions.principals import create_principal, update_principal
from cortex.accounts.actions.subcortexes import update_subcortex
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal, Subcortex
from cortex.accounts.selectors import admins
from tests.concurrency import overlap
from tests.refusals import outcome, refused


def test_only_its_admins_manage_a_workspaces_members(team):
    actions = [
        partial(add_member, handle=team.outsider.principal.handle, tier=1),
        partial(create_principal, handle="new", tier=1),
        partial(update_member, principal_id=team.steward.id, has_clearance=True),
        partial(remove_member, principal_id=team.member.id),
    ]
    for action in actions:
        for actor, code in [(team.steward, "AUTHZ_TRUST_TIER_REQUIRED"), (team.outsider, "RESOURCE_NOT_FOUND")]:
            with refused(code):
                action(actor=actor, workspace_id=team.workspace.id)
    for action in actions:
        action(actor=team.admin, workspace_id=team.workspace.id)
    members = team.workspace.memberships.values_list("principal__handle", "has_clearance")
    assert dict(members) == {"admin": False, "steward": True, "new": False, "not-acme-admin": False}


def test_the_last_human_admin_stays(team):
    on_self = {"actor": team.admin, "workspace_id": team.workspace.id, "principal_id": team.admin.id}
    team.person("robot", 4, kind="agent")
    with refused("CONFLICT_STATE_TRANSITION"):
        remove_member(**on_self)
    with refused("CONFLICT_STATE_TRANSITION"):
        update_member(tier=3, **on_self)
    team.person("second", 4)
    assert update_member(tier=3, **on_self).tier == 3


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("bystanders", [0, 1])
def test_of_two_admins_removing_each_other_one_stays(team, bystanders):
    a, b, *others = (team.person(f"admin{n}", 4) for n in range(2 + bystanders))
    remove = partial(remove_member, workspace_id=team.workspace.id)
    results = overlap(partial(remove, actor=a, principal_id=b.id), partial(remove, actor=b, principal_id=a.id))
    assert {admin.principal_id for admin in admins()} == {a.id, *(other.id for other in others)}
    assert [outcome(result) for result in results] == ["ok", "RESOURCE_NOT_FOUND"]


def test_stewards_are_people_of_tier_three_and_stop_when_demoted(team):
    for unfit in (team.member, team.agent, team.outsider):
        with refused("REF_INVALID_REFERENCE", "steward_ids"):
            update_subcortex(actor=team.admin, subcortex_id=team.subcortex.id, steward_ids=[unfit.id])
    update_subcortex(actor=team.admin, subcortex_id=team.subcortex.id, steward_ids=[team.steward.id, team.admin.id])
    update_member(actor=team.admin, workspace_id=team.workspace.id, principal_id=team.steward.id, tier=2)
    assert team.subcortex.stewards.get().id == team.admin.id


def test_a_removed_member_sees_nothing(team):
    assert Subcortex.objects.visible_to(team.member).exists()
    remove_member(actor=team.admin, workspace_id=team.workspace.id, principal_id=team.member.id)
    former = Actor.of(team.member.principal)
    assert not Subcortex.objects.visible_to(former).exists()
    assert list(Principal.objects.visible_to(former)) == [former.principal]


def test_handles_and_addresses_are_unique_whatever_their_case(team):
    create = partial(create_principal, actor=team.admin, workspace_id=team.workspace.id, tier=1)
    create(handle="Ada", email="Ada@example.com")
    with refused("CONFLICT_DUPLICATE", "handle"):
        create(handle="ADA")
    with refused("CONFLICT_DUPLICATE", "email"):
        create(handle="bob", email="ADA@example.com")


def test_not_even_an_admin_changes_another_persons_password(team):
    with refused("AUTHZ_FORBIDDEN"):
        update_principal(actor=team.admin, principal_id=team.member.id, password="seven green ladders")
