import pytest

from artifacts.actions.edit import update_artifact
from artifacts.actions.view import note_reading
from artifacts.models import Reading
from cortex.core.diff import markup, rendered_diff, source_diff, source_html
from tests.team import BODY
from tests.web.pages import url, words

STEPS = "".join(f"Step {number}.\n\n" for number in range(20))


def edit(team, artifact, **text):
    update_artifact(actor=team.owner, artifact_id=artifact.id, **text)


def compared(response):
    return response.context["comparison"].old.number, response.context["comparison"].new.number


@pytest.mark.parametrize("view", ["rendered", "source"])
def test_words_are_marked_in_every_part_and_the_rest_is_folded(team, visit, view):
    artifact = team.artifact(title="Use a queue here", summary_md="It is slow today", body_md=STEPS + "Retry it twice.")
    edit(team, artifact, title="Use a <script> here", summary_md="It is fast today", body_md=STEPS + "Retry it once.")
    html = visit(team.reader).get(url(artifact, "diff"), {"view": view}).text
    for old, new in [("queue", "&lt;script&gt;"), ("slow", "fast"), ("twice", "once")]:
        assert f'<del class="diff-removed">{old}</del>' in html
        assert f'<ins class="diff-added">{new}</ins>' in html
    folded = html.partition('<details class="diff-fold">')[2].partition("</details>")[0]
    assert "Step 0." in folded
    assert "Step 19." not in folded


def test_any_two_versions_can_be_compared(team, visit):
    artifact, client = team.artifact("revised"), visit(team.reader)
    edit(team, artifact, body_md=BODY + "Third")
    for query, numbers in {"": (2, 3), "from=accepted": (1, 3), "from=3&to=1": (3, 1), "to=1": (1, 1)}.items():
        assert compared(client.get(url(artifact, f"diff?{query}"))) == numbers
    for query in ("from=0", "to=4", "from=x", "to=read", "from=" + "9" * 5000):
        assert client.get(url(artifact, f"diff?{query}")).status_code == 404
    assert visit(team.outsider).get(url(artifact, "diff")).status_code == 404


def test_since_i_last_read_survives_a_reload(team, visit):
    artifact, client = team.artifact(), visit(team.reader)
    address = url(artifact, "diff?from=read")
    assert "You haven’t read this before" in words(client.get(address))
    for body in ("Second", "Third", "Fourth"):
        edit(team, artifact, body_md=BODY + body)
    note_reading(actor=team.reader, artifact=artifact, version=2)
    assert [compared(client.get(address)) for _ in range(2)] == [(2, 4), (2, 4)]
    assert Reading.objects.get().version == 4


def test_a_reading_only_moves_forward(team):
    artifact = team.artifact()
    answers = [note_reading(actor=team.reader, artifact=artifact, version=number) for number in (1, 1, 3, 3)]
    assert answers == [None, None, 1, 1]
    before = Reading.objects.values().get()
    note_reading(actor=team.reader, artifact=artifact, version=2)
    assert Reading.objects.values().get() == before


def test_a_change_that_renders_as_nothing_is_shown_as_source(team, visit):
    artifact = team.artifact()
    edit(team, artifact, body_md=BODY + "\n<!-- skip billing -->\n")
    text = words(visit(team.reader).get(url(artifact, "diff")))
    assert "Only the source differs" in text
    assert "<!-- skip billing -->" in text


def test_a_very_long_diff_shares_rows_and_loses_no_line():
    html = source_html(source_diff("<\n" * markup.MAX_ROWS, "&\n" * markup.MAX_ROWS))
    assert html.count('<tr class="diff-line-') == 2
    assert html.count("&lt;") == html.count("&amp;") == markup.MAX_ROWS


def test_a_short_unchanged_stretch_is_not_folded():
    between = "<p>Same</p>" * 6
    old, new = (f"<p>{word}</p>{between}<p>{word}</p>" for word in ("Old", "New"))
    assert "diff-fold" not in rendered_diff(old, new, folded=True)
