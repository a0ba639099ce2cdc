"""Creating, reading and editing one artifact."""

import pytest

from artifacts.references import Reference
from cortex.accounts.actions.subcortexes import update_subcortex
from tests.team import BODY

MISSING = "artifact_00000000000000000000000000"


def test_a_new_artifact_comes_back_whole(team, api, new_artifact):
    thread = team.thread()
    given = {
        **new_artifact,
        "summary_md": "Use a *queue*.",
        "status": "proposed",
        "tags": ["billing", "Queues"],
        "owner_id": team.owner.id,
        "review_by_date": "2031-07-15",
    }
    links = [{"type": "thread", "ref": thread.id, "note": "The debate"}]
    answer = api(team.member).post("/artifacts", {**given, "evidence_links": links})
    expected = {
        **given,
        "key": "ADR-0001",
        "version": 1,
        "sensitivity": "normal",
        "created_by_id": team.member.id,
        "owner": {"id": team.owner.id, "handle": "owner", "display_name": "Owner", "kind": "human"},
        "subcortex": {"id": team.subcortex.id, "slug": "general", "name": "General"},
        "evidence_links": [{**links[0], "title": "Why is billing slow?"}],
        "stats": {"view_count": 0, "citation_count": 0, "vote_score": 0, "current_vote_score": 0},
        "acceptance": None,
        "is_pinned": False,
        "my_vote": 0,
    }
    assert answer.status == 201
    assert {name: answer.data[name] for name in expected} == expected
    assert answer.data["verification"]["status"] == "unverified"
    assert "Context</h2>" in answer.data["body_html"]


def test_creating_needs_a_member(team, api, new_artifact):
    assert api(team.contributor).post("/artifacts", new_artifact).refusal == (403, "AUTHZ_TRUST_TIER_REQUIRED")


def test_what_a_new_artifact_names_must_exist_in_its_workspace(team, api, new_artifact):
    foreign = team.other_team
    for fields in (
        {"workspace_id": foreign.workspace.id},
        {"subcortex_id": foreign.subcortex.id},
        {"owner_id": foreign.member.id},
        {"supersedes_id": foreign.artifact("accepted").id},
        {"evidence_links": [{"type": "observation", "ref": foreign.observation().id}]},
        {"evidence_links": [{"type": "artifact", "ref": MISSING}]},
    ):
        assert api(team.member).post("/artifacts", new_artifact | fields).refusal == (400, "REF_INVALID_REFERENCE")


def test_an_archived_subcortex_takes_nothing_new(team, api, new_artifact):
    update_subcortex(actor=team.admin, subcortex_id=team.subcortex.id, status="archived")
    assert api(team.member).post("/artifacts", new_artifact).refusal == (422, "BIZ_SUBCORTEX_NOT_ACTIVE")


@pytest.mark.parametrize(
    ("method", "route", "body"),
    [
        ("GET", "", None),
        ("GET", "/versions", None),
        ("GET", "/evidence", None),
        ("GET", "/history", None),
        ("GET", "/diff", None),
        ("PATCH", "", {}),
        ("POST", "/accept", {}),
        ("POST", "/supersede", {"successor_id": MISSING}),
        ("POST", "/vote", {"value": 1}),
        ("POST", "/verify", {"status": "verified", "evidence_link": "https://example.com"}),
        ("POST", "/evidence", {"evidence_links": [{"type": "url", "ref": "https://example.com"}]}),
    ],
)
def test_a_foreign_artifact_is_missing_and_a_sensitive_one_needs_clearance(team, api, method, route, body):
    id = team.artifact(sensitivity="sensitive").id
    missing = api(team.steward).send(method, f"/artifacts/{MISSING}{route}", body)
    foreign = api(team.outsider).send(method, f"/artifacts/{id}{route}", body)
    assert missing.refusal == foreign.refusal == (404, "RESOURCE_NOT_FOUND")
    assert missing.body["error"]["message"] == foreign.body["error"]["message"]
    uncleared = api(team.steward).send(method, f"/artifacts/{id}{route}", body)
    assert uncleared.refusal == (403, "AUTHZ_SENSITIVITY_CLEARANCE")


def test_the_latest_text_is_the_default_and_others_can_be_named(team, api):
    path = f"/artifacts/{team.artifact('revised').id}"
    reader = api(team.reader)
    latest = reader.get(path).data
    assert (latest["version"], latest["has_pending_revision"], latest["acceptance"]["version"]) == (2, True, 1)
    for name in ("1", "accepted"):
        earlier = reader.get(path, version=name).data
        assert (earlier["version"], earlier["latest_version"], earlier["body_md"]) == (1, 2, BODY)
        assert earlier["sha256"] == latest["acceptance"]["sha256"]
    assert reader.get(path, version="3").refusal == (404, "RESOURCE_NOT_FOUND")
    assert reader.get(path, version="first").bad_fields == ["version"]
    assert reader.get(f"/artifacts/{team.artifact().id}", version="accepted").status == 404


def test_versions_and_visible_citations_can_be_included(team, api):
    cited = team.artifact("revised")
    by_evidence = team.artifact(evidence_links=[Reference("artifact", cited.id)])
    by_link = team.artifact(body_md=f"{BODY}\nSee [the queue](/artifacts/{cited.id}#context).")
    team.artifact(sensitivity="sensitive", evidence_links=[Reference("artifact", cited.id)])
    reader = api(team.reader)
    data = reader.get(f"/artifacts/{cited.id}", include="versions,citations").data
    assert [version["version"] for version in data["versions"]] == [2, 1]
    assert {row["id"] for row in data["citations"]} == {by_evidence.id, by_link.id}
    assert data["stats"]["citation_count"] == 2
    assert "versions" not in reader.get(f"/artifacts/{cited.id}").data
    assert reader.get(f"/artifacts/{cited.id}", include="votes").bad_fields == ["include"]


def test_reading_counts_each_principal_once(team, api):
    path = f"/artifacts/{team.artifact().id}"
    assert [api(who).get(path).data["stats"]["view_count"] for who in (team.reader, team.reader, team.member)] == [
        1,
        1,
        2,
    ]


def test_editing_text_makes_a_version_with_a_summary_of_the_change(team, api):
    path = f"/artifacts/{team.artifact().id}"
    owner = api(team.owner)
    assert owner.patch(path, {"tags": ["billing"]}).data["version"] == 1
    edit = {"body_md": BODY.replace("a queue", "a log") + "Done.\n", "version_note": "A log"}
    assert owner.patch(path, edit).data["version"] == 2
    assert owner.patch(path, {"create_new_version": True}).data["version"] == 3
    _, second, first = owner.get(f"{path}/versions").data
    assert (second["note"], second["diff_summary"]) == ("A log", {"lines_added": 2, "lines_removed": 1})
    assert (first["note"], first["diff_summary"], first["created_by"]["handle"]) == ("Initial version", None, "owner")
    assert "\n+Put a log between the two.\n" in owner.get(f"{path}/diff", **{"from": 1, "to": 2}).data["body_diff"]
    assert owner.get(f"{path}/diff").data["body_diff"] == ""
    assert owner.post(f"{path}/restore", {"version": 1}).data["body_md"] == BODY


def test_what_was_read_can_be_sent_back_but_its_status_cannot(team, api):
    path = f"/artifacts/{team.artifact('accepted').id}"
    data = api(team.owner).get(path).data
    assert sorted(api(team.owner).patch(path, data).bad_fields) == ["status", "subcortex_id", "type"]
    editable = {name: value for name, value in data.items() if name not in ("status", "subcortex_id", "type")}
    assert api(team.owner).patch(path, editable).data == data


def test_only_its_owner_or_an_admin_edits_and_never_once_superseded(team, api):
    path = f"/artifacts/{team.artifact().id}"
    assert api(team.steward).patch(path, {"tags": ["x"]}).refusal == (403, "AUTHZ_FORBIDDEN")
    assert api(team.admin).patch(path, {"tags": ["x"]}).data["tags"] == ["x"]
    answer = api(team.owner).patch(f"/artifacts/{team.artifact('superseded').id}", {"tags": ["x"]})
    assert answer.refusal == (409, "BIZ_ARTIFACT_SUPERSEDED")


def test_an_edit_of_an_outdated_version_is_refused(team, api):
    path = f"/artifacts/{team.artifact().id}"
    owner = api(team.owner)
    read = {"If-Match": owner.get(path).headers["ETag"]}
    assert owner.patch(path, {"title": "The first editor's title"}, headers=read).headers["ETag"] == '"2"'
    late = {"title": "The second editor's title"}
    assert owner.patch(path, late, headers=read).refusal == (409, "CONFLICT_VERSION")
    assert owner.patch(path, {**late, "expected_version": 1}).refusal == (409, "CONFLICT_VERSION")
    assert owner.patch(path, late, headers={"If-Match": "soon"}).bad_fields == ["If-Match"]
    assert owner.get(path).data["title"] == "The first editor's title"


def test_a_deleted_draft_is_gone(team, api):
    path = f"/artifacts/{team.artifact().id}"
    assert api(team.owner).delete(path).status == 204
    assert api(team.owner).get(path).status == 404


def test_an_agent_cannot_take_an_artifact_from_its_owner(team, api):
    answer = api(team.agent).patch(f"/artifacts/{team.artifact().id}", {"owner_id": team.member.id})
    assert answer.refusal == (403, "AUTHZ_FORBIDDEN")
