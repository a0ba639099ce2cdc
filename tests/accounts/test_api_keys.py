from datetime import timedelta

import time_machine
from django.utils import timezone

from cortex.accounts.actions.api_keys import create_api_key, revoke_api_key
from cortex.accounts.actions.members import update_member
from cortex.accounts.authentication import actor_for_key
from cortex.accounts.models import ApiKey
from cortex.events.models import Event
from tests.refusals import refused


def test_a_key_is_stored_hashed_and_omits_review_and_admin_unless_asked(team):
    secret = create_api_key(actor=team.admin, name="Laptop").secret
    assert secret not in str([*ApiKey.objects.values(), *Event.objects.values()])
    assert actor_for_key(secret).scopes == {"read", "write:observations", "write:threads", "write:artifacts"}


def test_unknown_expired_and_revoked_keys_are_told_apart(team):
    expiry = timezone.now() + timedelta(days=1)
    key, secret = create_api_key(actor=team.member, name="CI", expires_at=expiry)
    with refused("AUTH_INVALID_TOKEN"):
        actor_for_key(secret + "x")
    with time_machine.travel(expiry), refused("AUTH_EXPIRED_TOKEN"):
        actor_for_key(secret)
    revoke_api_key(actor=team.member, key_id=key.id)
    with refused("AUTH_REVOKED_TOKEN"):
        actor_for_key(secret)


def test_a_key_allows_no_more_than_its_holder_may_do_now(team):
    secret = team.key(team.member)
    team.artifact(by=actor_for_key(secret))
    update_member(actor=team.admin, workspace_id=team.workspace.id, principal_id=team.member.id, tier=1)
    with refused("AUTHZ_TRUST_TIER_REQUIRED"):
        team.artifact(by=actor_for_key(secret))


def test_a_key_cannot_issue_a_stronger_one(team):
    with refused("AUTH_INSUFFICIENT_SCOPE"):
        create_api_key(actor=actor_for_key(team.key(team.admin, ["read"])), name="More", scopes=["review"])


def test_an_admin_issues_keys_only_for_agents_that_work_nowhere_else(team):
    assert create_api_key(actor=team.admin, name="CI", principal_id=team.agent.id).key.principal_id == team.agent.id
    team.other_team.workspace.memberships.create(principal=team.agent.principal, tier=1)
    for holder in (team.agent, team.member):
        with refused("AUTHZ_FORBIDDEN"):
            create_api_key(actor=team.admin, name="CI", principal_id=holder.id)


def test_a_colleagues_key_looks_like_a_missing_one(team):
    key = create_api_key(actor=team.member, name="Laptop").key
    with refused("RESOURCE_NOT_FOUND"):
        revoke_api_key(actor=team.steward, key_id=key.id)
