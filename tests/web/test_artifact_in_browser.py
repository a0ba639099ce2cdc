from urllib.parse import unquote
from xml.etree import ElementTree

from playwright.sync_api import expect

from tests.web.pages import url

DIAGRAMS = """
```mermaid
flowchart LR
  accTitle: Order flow
  A[Orders] --> B["Billing <img src=x onerror=alert(1)>"]
```

```mermaid
flowchart LR
  A --> (
```
"""
PATIENCE_MS = 20_000


def test_diagrams_become_images_and_a_broken_one_keeps_its_source(live_team, open_page, live_server):
    page, requested = open_page(live_team.reader), []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(url(live_team.artifact(body_md=DIAGRAMS)))
    image = page.get_by_role("img", name="Order flow")
    expect(image).to_be_visible(timeout=PATIENCE_MS)
    assert image.evaluate("image => image.decode().then(() => image.naturalWidth)") > 100
    drawing = unquote(image.get_attribute("src"))
    assert "Billing <img src=x" in " ".join(
        " ".join(ElementTree.fromstring(drawing.partition(",")[2]).itertext()).split()
    )
    assert "<img" not in drawing
    expect(page.locator("pre[data-problem]")).to_contain_text("A --> (", timeout=PATIENCE_MS)

    later = '<pre class="mermaid">sequenceDiagram\nA->>B: Hello</pre>'
    page.evaluate("html => htmx.swap('.artifact-text', html, {swapStyle: 'beforeend'})", later)
    expect(page.locator(".diagram img")).to_have_count(2, timeout=PATIENCE_MS)
    assert all(address.startswith((live_server.url, "data:")) for address in requested)


def test_a_page_without_diagrams_loads_no_mermaid_and_votes_in_place(live_team, open_page):
    page, requested = open_page(live_team.member), []
    page.on("request", lambda request: requested.append(request.url))
    artifact = live_team.artifact("proposed", body_md="## One\n\n![Lost plan](/static/lost.png)\n\n## Two\n\n## Três")
    page.goto(url(artifact))
    expect(page.locator(".absent-image")).to_have_text("Lost plan")
    page.get_by_role("navigation", name="Contents").get_by_role("link", name="Três").click()
    expect(page.locator("h2:target")).to_have_text("Três")

    page.locator("#cx-vote-for").press("Enter")
    expect(page.locator("#cx-vote-for")).to_have_attribute("aria-pressed", "true")
    expect(page.locator("#cx-vote-for")).to_be_focused()
    assert not any("mermaid" in address for address in requested)

    page.emulate_media(media="print")
    expect(page.locator("#cx-standing")).to_be_visible()
    expect(page.locator(".contents")).to_be_hidden()


def test_the_contents_follow_a_long_text_and_a_phone_keeps_its_screen_for_the_text(live_team, open_page):
    body = "".join(f"## Part {number}\n\n{'Orders wait in a queue. ' * 80}\n\n" for number in range(12))
    page = open_page(live_team.member, viewport={"width": 1440, "height": 800})
    page.goto(url(live_team.artifact("accepted", body_md=body)))
    page.get_by_role("navigation", name="Contents").get_by_role("link", name="Part 9").click()
    outline = page.get_by_role("navigation", name="On this page")
    expect(page.locator("h2:target")).to_be_in_viewport()
    expect(outline).to_be_in_viewport(ratio=0.9)
    page.set_viewport_size({"width": 375, "height": 800})
    expect(outline).to_be_hidden()
    assert page.locator("main").evaluate("main => main.offsetTop") < 140
