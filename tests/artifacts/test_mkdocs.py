import pytest
from django.utils import timezone

from artifacts import rendering, search
from artifacts.actions.edit import update_artifact
from artifacts.actions.redact import redact
from artifacts.models import Artifact, Version
from artifacts.tasks import render_pending
from cortex.core.capped import Caps
from cortex.core.markdown import render_mkdocs
from cortex.core.search import parse_query
from cortex.core.tasks import rerender_html
from tests.team import BODY

NOTE = BODY + '\n!!! danger "Careful"\n\n    Drain it first.\n'
ALERT = '<blockquote class="markdown-alert markdown-alert-caution">\n<p class="markdown-alert-title">Careful</p>'


def latest(artifact):
    return Artifact.objects.get(id=artifact.id).latest_version


def test_renders_what_mkdocs_sites_write_and_reads_no_file(tmp_path):
    (tmp_path / "private").write_text("from the disk")
    expected = {
        NOTE: ALERT,
        "???+ tip\n    More": 'class="markdown-alert markdown-alert-tip"',
        '=== "A"\n    one\n\n=== "B"\n    two': "<summary>B</summary>",
        '```python title="a.py" hl_lines="1"\nimport a\n```': '<figcaption>a.py</figcaption><pre class="highlight">',
        "```mermaid\na-->b\n```": '<pre class="mermaid">a--&gt;b',
        "| a |\n| -: |\n| b |": '<td align="right">b</td>',
        "- [x] Done": '<input type="checkbox" disabled="" checked="" aria-label="Done">',
        "A[^1]\n\n[^1]: B": '<section class="footnotes">',
        "## Steps {#how}": '<h2 id="how">',
        "Term\n:   Meaning": "<dd>Meaning</dd>",
        f'--8<-- "{tmp_path}/private"': "--8&lt;--",
        'Hi\n{: onclick="x()" style="top:0" class="button" hx-get="/" id="cx-body" }': (
            '<p id="user-content-cx-body">Hi</p>'
        ),
        '[a](javascript:x) <script>x()</script><input name="q">': '<p><a rel="noopener noreferrer">a</a> x()</p>',
    }
    for (source, html), result in zip(expected.items(), render_mkdocs(list(expected)), strict=True):
        assert html in result.html, source


def test_githubs_rendering_stands_in_until_the_sweep_and_then_search_and_citations_follow(team):
    cited = team.artifact()
    body = f"{NOTE}\n    See [this]({cited.get_absolute_url()}).\n"
    artifact = team.artifact(dialect="mkdocs", body_md=body)

    def found():
        return search.matching(Artifact.objects.all(), parse_query("danger")).count()

    assert (latest(artifact).rendering, cited.citations.count(), found()) == ("pending", 0, 1)
    assert "!!! danger" in latest(artifact).body_html
    assert (render_pending(), render_pending()) == (1, 0)
    assert (latest(artifact).rendering, cited.citations.count(), found()) == ("mkdocs", 1, 0)
    assert ALERT in latest(artifact).body_html


def test_a_change_of_dialect_or_of_renderer_renders_again(team):
    artifact = team.artifact(body_md=NOTE)
    update_artifact(actor=team.owner, artifact_id=artifact.id, dialect="mkdocs", title="Another title for it")
    while render_pending():
        pass
    Version.objects.filter(number=1).update(renderer_version="old")
    rerender_html()
    render_pending()
    assert [ALERT in version.body_html for version in Version.objects.all()] == [True, True]

    update_artifact(actor=team.owner, artifact_id=artifact.id, dialect="github")
    assert "!!! danger" in latest(artifact).body_html
    render_pending()
    assert [(v.rendering, ALERT in v.body_html) for v in Version.objects.all()] == [("github", False)] * 2


@pytest.mark.parametrize(("caps", "tries"), [(Caps(output_bytes=10), 1), (Caps(seconds=0.001), 4)])
def test_a_failure_keeps_githubs_rendering_and_is_not_retried_for_ever(team, monkeypatch, caps, tries):
    monkeypatch.setattr("cortex.core.markdown.rendering.MKDOCS_CAPS", caps)
    artifact = team.artifact(dialect="mkdocs", body_md=NOTE)
    counts = []
    for _ in range(6):
        counts.append(render_pending())
        Version.objects.update(render_after=timezone.now())
    assert (sum(counts), latest(artifact).rendering) == (tries, "failed")
    assert "!!! danger" in latest(artifact).body_html


def test_a_rendering_that_a_redaction_overtook_is_dropped(team):
    artifact = team.artifact(dialect="mkdocs", body_md=NOTE + "\nhunter2hunter2\n")
    claimed = rendering._claim()
    redact(actor=team.admin, subject_id=artifact.id, text="hunter2hunter2", reason="A password")
    rendering._render(claimed)
    assert "hunter2" not in latest(artifact).body_html
    render_pending()
    assert ALERT in latest(artifact).body_html
