from cortex.notifications.dispatch import dispatch_events
from cortex.notifications.inbox import inbox_of, unread_count
from cortex.notifications.preferences import preferences_of
from tests.web.pages import words


def test_opening_a_notification_marks_it_read(team, visit):
    comment, owner = team.comment(team.artifact().thread_id), visit(team.owner)
    dispatch_events()
    page = words(owner.get("/inbox"))
    assert "Contributor commented on ADR-0001" in page
    assert "1 unread" in page
    assert owner.post(f"/inbox/{inbox_of(team.owner).get().id}/read", {"open": ""}).url == comment.get_absolute_url()
    assert unread_count(team.owner) == 0


def test_marking_all_read_spares_what_arrived_since(team, visit):
    thread_id, owner = team.artifact().thread_id, visit(team.owner)
    team.comment(thread_id)
    dispatch_events()
    shown = owner.get("/inbox").context["up_to_id"]
    later = team.comment(thread_id)
    dispatch_events()
    owner.post("/inbox/read", {"up_to_id": shown})
    assert inbox_of(team.owner, only_unread=True).get().comment == later


def test_the_watch_button_turns_over(team, visit):
    artifact, reader = team.artifact(), visit(team.reader)
    assert "Unwatch" not in words(reader.get(artifact.get_absolute_url()))
    assert "Unwatch" in words(reader.post(f"/threads/{artifact.thread_id}/watch", follow=True))


def test_preferences_are_saved_and_say_that_mail_is_off(team, visit):
    page = visit(team.reader).post("/settings/notifications", {"inbox": ["mention"]}, follow=True)
    assert "Mail is off" in words(page)
    assert [kind for kind, row in preferences_of(team.reader.id).items() if row.inbox] == ["mention"]
