from cortex.observations.models import Observation


def test_a_thread_takes_nested_comments_and_can_be_resolved(team, api):
    member, contributor = api(team.member), api(team.contributor)
    new = {"subcortex_id": team.subcortex.id, "title": "Why so slow?", "body_md": "It takes **minutes**."}
    assert contributor.post("/threads", new).refusal == (403, "AUTHZ_TRUST_TIER_REQUIRED")
    thread = member.post("/threads", new).data
    assert "<strong>minutes</strong>" in thread["body_html"]
    comments = f"/threads/{thread['id']}/comments"
    first = contributor.post(comments, {"body_md": "Locks."}).data
    reply = member.post(comments, {"body_md": "Which?", "parent_id": first["id"]}).data
    assert [(row["id"], row["parent_id"]) for row in member.get(comments).data] == [
        (first["id"], None),
        (reply["id"], first["id"]),
    ]
    assert contributor.patch(f"/comments/{first['id']}", {"body_md": "Row locks."}).data["edited_at"]
    assert member.get(f"/comments/{first['id']}").data["body_md"] == "Row locks."
    member.patch(f"/threads/{thread['id']}", {"status": "resolved"})
    assert member.get("/threads", status="resolved").ids == [thread["id"]]


def test_review_threads_are_listed_only_when_asked_for(team, api):
    artifact, thread = team.artifact(), team.thread()
    reader = api(team.reader)
    assert reader.get("/threads").ids == [thread.id]
    assert reader.get("/threads", kind="review").ids == [artifact.thread_id]
    assert reader.get(f"/threads/{artifact.thread_id}").data["artifact_id"] == artifact.id


def test_sensitive_discussion_and_observations_need_clearance(team, api):
    thread = team.thread(by=team.cleared, sensitivity="sensitive")
    comment = team.comment(thread.id, by=team.cleared)
    observation = team.observation(by=team.cleared, sensitivity="sensitive")
    steward = api(team.steward)
    assert steward.get("/threads").ids == steward.get("/observations").ids == []
    for path in (
        f"/threads/{thread.id}",
        f"/threads/{thread.id}/comments",
        f"/comments/{comment.id}",
        f"/observations/{observation.id}",
    ):
        assert steward.get(path).refusal == (403, "AUTHZ_SENSITIVITY_CLEARANCE")
        assert api(team.cleared).get(path).status == 200


def test_a_batch_of_observations_is_stored_whole_or_not_at_all(team, api):
    contributor = api(team.contributor)
    one = {
        "workspace_id": team.workspace.id,
        "type": "test_result",
        "title": "Nightly run",
        "summary_md": "All 412 passed.",
        "metadata": {"commit": "4f2a", "durations": [1.5, 2]},
    }
    refused = contributor.post("/observations/batch", {"observations": [one, {**one, "tags": ["a,b"]}]})
    assert refused.bad_fields == ["observations[1].tags"]
    assert contributor.post("/observations/batch", {"observations": [one] * 101}).bad_fields == ["observations"]
    assert not Observation.objects.exists()
    assert len(contributor.post("/observations/batch", {"observations": [one] * 100}).data) == 100
    assert contributor.post("/observations", {**one, "type": "other"}).data["metadata"] == one["metadata"]
    assert contributor.get("/observations", type="other").body["meta"]["total_count"] == 1


def test_a_quoting_comment_is_checked_then_outdated_then_resolved(team, api):
    artifact, owner = team.artifact(), api(team.owner)
    comments = f"/threads/{artifact.thread_id}/comments"
    new = {"body_md": "Which?", "quote": "Put a queue"}
    assert owner.post(comments, new | {"quote": "Put a cache"}).refusal == (400, "VALIDATION_ERROR")
    assert owner.post(comments, new | {"quote_version": 2}).refusal == (400, "REF_INVALID_REFERENCE")
    assert owner.post(f"/threads/{team.thread().id}/comments", new).refusal == (400, "VALIDATION_ERROR")
    comment = owner.post(comments, new).data
    assert (comment["quote"], comment["quote_version"], comment["outdated"]) == ("Put a queue", 1, False)

    owner.patch(f"/artifacts/{artifact.id}", {"body_md": "Bill each order at once, with nothing between the two."})
    assert [row["outdated"] for row in owner.get(comments).data] == [True]
    path = f"/comments/{comment['id']}"
    assert owner.post(f"{path}/resolve").data["resolved_by_id"] == team.owner.id
    assert owner.delete(f"{path}/resolve").data["resolved_at"] is None
    owner.patch(path, {"body_md": "Which queue?"})
    assert [edit["body_md"] for edit in owner.get(f"{path}/edits").data] == ["Which?"]
