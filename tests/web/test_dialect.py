from artifacts.models import Artifact
from artifacts.tasks import render_pending
from tests.team import BODY

TABS = BODY + '\n=== "Linux"\n\n    Use apt.\n\n=== "macOS"\n\n    Use brew.\n'


def test_the_editor_sets_the_dialect_and_pages_say_when_githubs_stands_in(team, visit):
    client = visit(team.owner)
    form = {"title": "Install the agent", "body_md": TABS, "type": "runbook", "subcortex_id": team.subcortex.id}
    form |= {"sensitivity": "normal", "dialect": "mkdocs"}
    assert "This preview is in GitHub’s" in client.post("/w/acme/artifacts/new", form | {"step": "preview"}).text
    assert "until the MkDocs rendering is ready" in client.post("/w/acme/artifacts/new", form, follow=True).text
    render_pending()
    assert "rendering-note" not in client.get(Artifact.objects.get().get_absolute_url()).text


def test_tabs_switch_without_javascript(live_team, open_page):
    artifact = live_team.artifact(dialect="mkdocs", body_md=TABS)
    render_pending()
    page = open_page(live_team.reader, java_script_enabled=False)
    page.goto(artifact.get_absolute_url())
    linux, mac = page.get_by_text("Use apt."), page.get_by_text("Use brew.")
    assert (linux.is_visible(), mac.is_visible()) == (True, False)
    page.get_by_text("macOS").press("Enter")
    assert (linux.is_visible(), mac.is_visible()) == (False, True)
