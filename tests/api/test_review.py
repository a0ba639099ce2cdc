"""Evidence, votes, verification and the moves, as a program sees them."""

import pytest

from artifacts.actions.delete import delete_draft
from artifacts.actions.evidence import add_evidence
from artifacts.references import Reference
from tests.concurrency import overlap
from tests.team import BODY, LINK

MISSING = "artifact_00000000000000000000000000"


def test_evidence_is_added_once_and_listed_with_its_entity(team, api):
    path = f"/artifacts/{team.artifact().id}/evidence"
    thread, observation = team.thread(), team.observation()
    links = [
        {"type": "thread", "ref": thread.id, "note": "The debate"},
        {"type": "observation", "ref": observation.id},
        {"type": "url", "ref": LINK.ref},
    ]
    added = api(team.contributor).post(path, {"evidence_links": links})
    assert (added.status, added.data["added"], len(added.data["evidence_links"])) == (200, 2, 3)
    url, first, second = api(team.reader).get(path).data
    assert url["entity"] is None
    assert first["entity"] == {"id": thread.id, "title": "Why is billing slow?", "status": "open"}
    assert (first["note"], first["added_by_id"]) == ("The debate", team.contributor.id)
    assert second["entity"] == {"id": observation.id, "title": "Load test", "type": "test_result"}


@pytest.mark.parametrize("count", [0, 21])
def test_one_call_adds_1_to_20_links(team, api, count):
    links = {"evidence_links": [{"type": "url", "ref": f"https://example.com/{n}"} for n in range(count)]}
    assert api(team.member).post(f"/artifacts/{team.artifact().id}/evidence", links).bad_fields == ["evidence_links"]


def test_sensitive_evidence_shows_only_as_restricted(team, api):
    artifact, secret = team.artifact(), team.artifact(sensitivity="sensitive", title="Project Zeppelin plan")
    add_evidence(
        actor=team.cleared, artifact_id=artifact.id, evidence_links=[Reference("artifact", secret.id, "Zeppelin")]
    )
    for route in ("", "/evidence", "/history"):
        text = api(team.steward).get(f"/artifacts/{artifact.id}{route}").text
        assert "restricted" in text
        assert "Zeppelin" not in text
        assert "Zeppelin" in api(team.cleared).get(f"/artifacts/{artifact.id}{route}").text


def test_accepting_records_who_accepted_what(team, api):
    path = f"/artifacts/{team.artifact('proposed').id}"
    api(team.member).post(f"{path}/vote", {"value": 1})
    data = api(team.steward).post(f"{path}/accept", {"notes": "Agreed", "expected_version": 1}).data
    acceptance = data["acceptance"]
    assert (data["status"], data["last_reviewed_by_id"]) == ("accepted", team.steward.id)
    assert (acceptance["accepted_by"]["handle"], acceptance["notes"], acceptance["version"]) == ("steward", "Agreed", 1)
    assert acceptance["evidence"] == [{"type": "url", "ref": LINK.ref}]
    assert acceptance["votes"] == [{"principal_id": team.member.id, "value": 1, "version": 1}]


def test_accepting_is_refused_with_the_reason(team, api):
    def accept(actor, artifact, **body):
        return api(actor).post(f"/artifacts/{artifact.id}/accept", body).refusal

    proposed = team.artifact("proposed")
    assert accept(team.member, proposed) == (403, "AUTHZ_TRUST_TIER_REQUIRED")
    assert accept(team.agent, proposed) == (403, "AUTHZ_FORBIDDEN")
    assert accept(team.steward, proposed, expected_version=2) == (409, "CONFLICT_VERSION")
    assert accept(team.steward, proposed, notes="x" * 501) == (400, "VALIDATION_ERROR")
    assert accept(team.steward, team.artifact("draft")) == (409, "CONFLICT_STATE_TRANSITION")
    assert accept(team.steward, team.artifact("proposed", evidence_links=[])) == (422, "BIZ_ARTIFACT_REQUIRES_EVIDENCE")


def test_superseding_links_both_sides_and_is_refused_with_the_reason(team, api):
    old, new = team.artifact("accepted"), team.artifact("accepted")

    def supersede(artifact, successor_id, actor=team.steward):
        return api(actor).post(f"/artifacts/{artifact.id}/supersede", {"successor_id": successor_id})

    assert supersede(old, new.id, team.member).refusal == (403, "AUTHZ_TRUST_TIER_REQUIRED")
    assert supersede(old, MISSING).refusal == (400, "REF_INVALID_REFERENCE")
    assert supersede(old, old.id).refusal == (400, "REF_SELF_REFERENCE")
    data = supersede(old, new.id).data
    assert (data["superseded"]["status"], data["superseded"]["superseded_by_id"]) == ("superseded", new.id)
    assert (data["successor"]["supersedes_id"], data["successor"]["supersedes_ids"]) == (old.id, [old.id])
    assert supersede(old, new.id).refusal == (409, "BIZ_ARTIFACT_SUPERSEDED")
    assert supersede(new, old.id).refusal == (400, "REF_CIRCULAR_REFERENCE")


def test_a_vote_replaces_the_earlier_one(team, api):
    id = team.artifact().id
    votes = [(team.member, 1), (team.contributor, 1), (team.member, -1), (team.contributor, 0)]
    answers = [api(actor).post(f"/artifacts/{id}/vote", {"value": value}).data for actor, value in votes]
    assert [answer["new_score"] for answer in answers] == [1, 2, 0, -1]
    assert answers[0] == {"artifact_id": id, "value": 1, "new_score": 1}
    for value in (2, "1", True, 1.0, None):
        assert api(team.member).post(f"/artifacts/{id}/vote", {"value": value}).bad_fields == ["value"]


def test_a_verification_names_its_evidence_and_version(team, api):
    path = f"/artifacts/{team.artifact('revised').id}/verify"
    finding = {"status": "incorrect", "evidence_link": team.observation().id}
    verification = api(team.member).post(path, finding).data["verification"]
    assert verification.items() >= {**finding, "verified_by_id": team.member.id, "version": 2}.items()
    assert api(team.member).post(path, {**finding, "evidence_link": "obs_x"}).refusal == (400, "REF_INVALID_REFERENCE")
    assert api(team.contributor).post(path, finding).refusal == (403, "AUTHZ_TRUST_TIER_REQUIRED")


def test_each_move_has_its_route_and_leaves_its_trace(team, api):
    path = f"/artifacts/{team.artifact().id}"
    owner, steward = api(team.owner), api(team.steward)
    journey = [
        (owner, "propose", {}, "proposed"),
        (steward, "request-changes", {"reason": "Say why"}, "draft"),
        (owner, "propose", {}, "proposed"),
        (steward, "reject", {"reason": "No"}, "deprecated"),
        (steward, "reinstate", {}, "proposed"),
        (steward, "accept", {}, "accepted"),
        (api(team.member), "revisions", {"body_md": BODY + "More."}, "accepted"),
        (steward, "decline-revision", {}, "accepted"),
        (owner, "review", {"review_by_date": "2099-01-01"}, "accepted"),
        (steward, "deprecate", {}, "deprecated"),
    ]
    for client, move, body, status in journey:
        assert client.post(f"{path}/{move}", body).data["status"] == status, move
    moves = [entry for entry in owner.get(f"{path}/history").data if entry["to_status"]]
    assert [entry["to_status"] for entry in moves] == ["draft", *(step[3] for step in journey)]
    assert (moves[2]["action"], moves[2]["note"], moves[2]["actor_id"]) == (
        "request-changes",
        "Say why",
        team.steward.id,
    )


def test_a_steward_pins_and_reassigns(team, api):
    path = f"/artifacts/{team.artifact('accepted').id}"
    steward = api(team.steward)
    assert steward.post(f"{path}/pin").data["is_pinned"] is True
    assert steward.delete(f"{path}/pin").data["is_pinned"] is False
    assert steward.post(f"{path}/owner", {"owner_id": team.member.id}).data["owner"]["handle"] == "member"


@pytest.mark.django_db(transaction=True)
def test_citing_a_draft_while_it_is_deleted_finds_it_gone(team, api):
    draft, citing, member = team.artifact(), team.artifact(), api(team.member)
    links = {"evidence_links": [{"type": "artifact", "ref": draft.id}]}
    _, answer = overlap(
        lambda: delete_draft(actor=team.owner, artifact_id=draft.id),
        lambda: member.post(f"/artifacts/{citing.id}/evidence", links),
    )
    assert answer.refusal == (400, "REF_INVALID_REFERENCE")


@pytest.mark.parametrize("route", ["pin", "accept", "reject"])
def test_a_stewards_route_heeds_if_match(team, api, route):
    answer = api(team.steward).post(f"/artifacts/{team.artifact('proposed').id}/{route}", headers={"If-Match": '"9"'})
    assert answer.refusal == (409, "CONFLICT_VERSION")
