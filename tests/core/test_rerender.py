from artifacts.models import Artifact, Version
from cortex.core.rendered import rerender_outdated
from cortex.core.tasks import rerender_html
from cortex.discussions.models import Comment, Thread
from cortex.observations.models import Observation


def test_html_from_an_earlier_renderer_is_replaced_once_and_nothing_else_changes(team):
    team.comment(team.artifact("accepted", summary_md="*A queue*").thread_id)
    team.observation()
    html = {Version: "summary_html", Thread: "body_html", Comment: "body_html", Observation: "summary_html"}

    def everything():
        return [list(model.objects.values()) for model in [Artifact, *html]]

    before = everything()
    for model, column in html.items():
        model.objects.update(renderer_version="old", **{column: "stale"})

    assert rerender_html.apply().get() == 4
    assert everything() == before
    assert rerender_html.apply().get() == 0


def test_text_that_the_new_renderer_refuses_keeps_its_html_and_holds_nothing_up(team):
    thread = team.thread()
    comments = [team.comment(thread.id, body_md="Fine") for _ in range(3)]
    Comment.objects.update(renderer_version="old", body_html="earlier")
    Comment.objects.filter(id=comments[0].id).update(body_md="<div>" * 200)

    assert rerender_outdated(Comment, batch_size=2) == 3
    assert [row.body_html.strip() for row in Comment.objects.order_by("id")] == [
        "earlier",
        "<p>Fine</p>",
        "<p>Fine</p>",
    ]
