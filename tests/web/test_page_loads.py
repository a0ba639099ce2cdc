"""What a page makes the browser fetch."""

import gzip

from playwright.sync_api import expect

from tests.web.pages import url

IMAGE = "The plan that we drew:\n\n![Plan](https://example.com/plan.png)"
DIAGRAM = "How the orders flow:\n\n```mermaid\nflowchart LR\n  A --> B\n```"


def test_remote_images_are_links_wherever_markdown_is_shown(team, visit):
    thread, observation = team.thread(body_md=IMAGE), team.observation(summary_md=IMAGE)
    comment = team.comment(team.thread().id, body_md=IMAGE)
    revised = team.artifact("revised", body_md=IMAGE)
    pages = [f"/threads/{thread.id}", f"/observations/{observation.id}", f"/comments/{comment.id}"]
    for page in (*pages, url(revised, "accept")):
        html = visit(team.steward).get(page).text
        assert 'href="https://example.com/plan.png"' in html, page
        assert 'src="https://example.com' not in html, page


def test_the_heaviest_pages_load_under_100_kb_of_styles_and_scripts(live_team, open_page):
    artifact, page, responses = live_team.artifact("revised"), open_page(live_team.admin), []
    page.on("response", lambda response: responses.append(response))
    for address in (url(artifact), url(artifact, "edit"), url(artifact, "accept")):
        responses.clear()
        page.goto(address)
        assets = [response for response in responses if response.request.resource_type in ("script", "stylesheet")]
        assert 10_000 < sum(len(gzip.compress(asset.body())) for asset in assets) < 100_000, address
        assert not any("mermaid" in response.url for response in responses), address


def test_diagrams_are_drawn_for_a_decision_in_a_preview_and_in_a_comment(live_team, open_page):
    artifact, page = live_team.artifact("proposed", body_md=DIAGRAM), open_page(live_team.admin)
    comment = live_team.comment(live_team.thread().id, body_md=DIAGRAM)
    for address in (url(artifact, "accept"), url(artifact, "edit"), f"/comments/{comment.id}"):
        page.goto(address)
        expect(page.locator(".diagram img")).to_have_count(1, timeout=20_000)
