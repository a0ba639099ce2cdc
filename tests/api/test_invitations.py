from cortex.accounts.actions.invitations import open_invitation
from tests.api.client import Api


def test_only_a_human_admin_invites_and_the_link_is_given_once(team):
    admin, path = Api.of(team, team.admin), f"/workspaces/{team.workspace.id}/invitations"
    made = admin.post(path, {"trust_tier": 1}).data
    token = made["url"].split("/")[-1]
    assert open_invitation(token).tier == 1
    assert admin.get(path).ids == [made["id"]]
    assert token not in admin.get(path).text
    assert Api.of(team, team.steward).get(path).refusal == (403, "AUTHZ_TRUST_TIER_REQUIRED")
    assert Api.of(team, team.agent).post(path, {"trust_tier": 1}).refusal == (403, "AUTHZ_FORBIDDEN")
    admin.delete(f"{path}/{made['id']}")
    assert admin.get(path).ids == []
