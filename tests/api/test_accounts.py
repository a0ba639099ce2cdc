from tests.api.client import Api


def test_me_states_the_keys_rights(team, api):
    data = api(team.cleared, {"write:threads"}).get("/me").data
    assert (data["handle"], data["kind"], data["scopes"]) == ("cleared", "human", ["write:threads"])
    assert data["memberships"] == [{"workspace_id": team.workspace.id, "trust_tier": 2, "has_clearance": True}]
    assert api(team.reader).patch("/me", {"time_zone": "Asia/Tokyo"}).data["time_zone"] == "Asia/Tokyo"


def test_another_workspace_and_its_people_are_invisible(team, api):
    outsider, foreign = team.outsider, team.other_team
    admin = api(team.admin)
    assert admin.get("/workspaces").ids == [team.workspace.id]
    assert admin.get("/principals").ids == [team.admin.id]
    assert admin.get("/principals", workspace_id=foreign.workspace.id).ids == []
    assert admin.get("/subcortexes").ids == [team.subcortex.id]
    for path in (
        f"/workspaces/{foreign.workspace.id}",
        f"/workspaces/{foreign.workspace.id}/members",
        f"/principals/{outsider.id}",
        f"/subcortexes/{foreign.subcortex.id}",
    ):
        assert admin.get(path).refusal == (404, "RESOURCE_NOT_FOUND")
        assert api(outsider).get(path).status == 200


def test_a_key_is_shown_once_and_omits_review_and_admin(team, api):
    admin = api(team.admin)
    issued = admin.post("/auth/api-keys", {"name": "CI"}).data
    assert issued["scopes"] == ["read", "write:observations", "write:threads", "write:artifacts"]
    assert issued["key"] not in admin.get("/auth/api-keys").text
    assert Api(issued["key"]).get("/me").status == 200
    assert api(team.member).delete(f"/auth/api-keys/{issued['id']}").status == 404
    assert admin.delete(f"/auth/api-keys/{issued['id']}").status == 204
    assert Api(issued["key"]).get("/me").refusal == (401, "AUTH_REVOKED_TOKEN")


def test_a_key_cannot_issue_a_stronger_one(team, api):
    answer = api(team.admin, {"admin", "read"}).post("/auth/api-keys", {"scopes": ["read", "review"]})
    assert answer.refusal == (403, "AUTH_INSUFFICIENT_SCOPE")


def test_an_admin_sets_up_an_agent_and_its_key_follows_its_tier(team, api):
    admin = api(team.admin)
    members = f"/workspaces/{team.workspace.id}/members"
    agent = admin.post("/principals", {"workspace_id": team.workspace.id, "handle": "ci", "trust_tier": 1}).data
    ci = Api(admin.post("/auth/api-keys", {"principal_id": agent["id"]}).data["key"])
    path = f"/artifacts/{team.artifact().id}/vote"
    assert ci.post(path, {"value": 1}).status == 200
    assert admin.patch(f"{members}/{agent['id']}", {"trust_tier": 0}).data["trust_tier"] == 0
    assert ci.post(path, {"value": 1}).refusal == (403, "AUTHZ_TRUST_TIER_REQUIRED")
    assert admin.delete(f"{members}/{agent['id']}").status == 204
    assert ci.post(path, {"value": 1}).status == 404
    assert admin.post(members, {"handle": "ci", "trust_tier": 2, "has_clearance": True}).data["has_clearance"] is True
    assert admin.post(members, {"handle": "ci", "trust_tier": 2}).refusal == (409, "CONFLICT_DUPLICATE")


def test_an_admin_manages_workspaces_and_subcortexes(team, api):
    admin = api(team.admin)
    id = admin.post("/workspaces", {"slug": "labs"}).data["id"]
    assert [row["slug"] for row in admin.get("/subcortexes", workspace_id=id).data] == ["general"]
    assert admin.patch(f"/workspaces/{id}", {"name": "Lab", "time_zone": "Europe/Oslo"}).data["name"] == "Lab"
    new = {"workspace_id": team.workspace.id, "slug": "ops", "steward_ids": [team.steward.id]}
    assert api(team.steward).post("/subcortexes", new).refusal == (403, "AUTHZ_TRUST_TIER_REQUIRED")
    ops = admin.post("/subcortexes", new).data
    assert (ops["name"], ops["steward_ids"], ops["status"]) == ("Ops", [team.steward.id], "active")
    assert admin.patch(f"/subcortexes/{ops['id']}", {"status": "archived"}).data["status"] == "archived"
