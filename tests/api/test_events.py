from artifacts.models import Artifact
from cortex.core.history import erasing_history
from cortex.events.models import Event


def test_the_log_is_paged_and_polled_at_its_end_whatever_the_secret_key(team, api, settings):
    reader = api(team.reader)
    threads = [team.thread().id for _ in range(3)]
    first = reader.get("/events", type="thread.*", limit=2)
    settings.SECRET_KEY = "another" * 8
    last = reader.get("/events", type="thread.*", cursor=first.body["pagination"]["cursor"])
    assert [event["subject_id"] for event in first.data + last.data] == threads
    assert [page.body["pagination"]["has_more"] for page in (first, last)] == [True, False]
    # As a slow transaction's would be: older than all the others, but seen only now.
    late = Event.objects.create(id="event_0", type="x.y", subject_id=threads[0], workspace_id=team.workspace.id)
    assert reader.get("/events", cursor=last.body["pagination"]["cursor"]).ids == [late.id]


def test_erasing_events_makes_no_cursor_miss_a_later_one(team, api):
    reader = api(team.reader)
    team.thread()
    cursor = reader.get("/events", cursor="latest").body["pagination"]["cursor"]
    with erasing_history():
        Event.objects.all().delete()
    thread = team.thread()
    assert [event["subject_id"] for event in reader.get("/events", cursor=cursor).data] == [thread.id]


def test_events_are_shown_by_what_the_caller_may_see_now(team, api):
    artifact = team.artifact()
    member, cleared, admin, outsider = map(api, (team.member, team.cleared, team.admin, team.outsider))
    assert member.get("/events", subject_id=artifact.id).data
    Artifact.objects.update(sensitivity="sensitive")
    for caller, sees in [(member, False), (cleared, True), (admin, True), (outsider, False)]:
        assert bool(caller.get("/events", subject_id=artifact.id).data) == sees
    assert admin.get("/events", type="api_key.created").data
    assert not cleared.get("/events", type="api_key.created").data


def test_a_cursor_from_elsewhere_is_refused(team, api):
    reader = api(team.reader)
    for cursor in ("soon", "-1", "999999", "9" * 5000):
        assert reader.get("/events", cursor=cursor).refusal == (400, "PAGINATION_INVALID_CURSOR")
