from cortex.notifications.dispatch import dispatch_events


def test_the_inbox_is_ones_own_to_list_and_mark(team, api):
    artifact, owner = team.artifact("accepted"), api(team.owner)
    comment = team.comment(artifact.thread_id)
    dispatch_events()
    newer, older = owner.get("/notifications").data
    assert (newer["comment_id"], newer["excerpt"], older["kind"]) == (comment.id, comment.body_md, "decision")
    read = f"/notifications/{newer['id']}/read"
    assert api(team.admin).post(read).refusal == (404, "RESOURCE_NOT_FOUND")
    assert owner.post(read).data["read_at"]
    assert owner.get("/notifications", unread="true").ids == [older["id"]]
    owner.delete(read)
    assert owner.post("/notifications/read").data == {"marked": 2}


def test_watching_an_artifact_is_watching_its_thread(team, api):
    artifact, owner = team.artifact(), api(team.owner)
    assert owner.get(f"/artifacts/{artifact.id}/watch").data == {"watching": True}
    owner.delete(f"/artifacts/{artifact.id}/watch")
    assert owner.get(f"/threads/{artifact.thread_id}/watch").data == {"watching": False}
    assert api(team.outsider).post(f"/artifacts/{artifact.id}/watch").refusal == (404, "RESOURCE_NOT_FOUND")


def test_a_preference_changes_one_channel_of_one_kind(team, api):
    kinds = api(team.reader).patch("/notifications/preferences", {"kind": "reply", "mail": False}).data["kinds"]
    assert [row for row in kinds if not row["mail"]] == [{"kind": "reply", "inbox": True, "mail": False}]
