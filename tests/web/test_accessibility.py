from axe_playwright_python.sync_playwright import Axe

from tests.routes.walk import addresses, routes
from tests.routes.world import World

EVERY_RULE = {"resultTypes": ["violations"], "iframes": False}
# The markup is the same in the second view, so it needs only the rules that a theme or a layout can break.
VISUAL_RULES = EVERY_RULE | {
    "runOnly": ["color-contrast", "link-in-text-block", "scrollable-region-focusable", "button-name", "link-name"]
}
VIEWS = [("light", 1440, EVERY_RULE), ("dark", 375, VISUAL_RULES)]
SIDEWAYS_OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


def whole_pages(world, client):
    """For each route, the first address that gives a whole page."""
    for route in routes():
        for address in [] if route.startswith(("/api/", "/diagram-frame")) else addresses(route, world.values):
            response = client.get(address)
            if response.status_code == 200 and b"".join(response).startswith(b"<!doctype html>"):
                yield address
                break


def test_no_page_has_a_serious_finding_or_scrolls_sideways(live_team, open_page, visit, client):
    world = World(live_team, "zeppelin")
    signed_in = list(whole_pages(world, visit(live_team.admin)))
    signed_in += [
        world.retired.get_absolute_url(),
        world.proposal.get_absolute_url(),
        "/w/acme/artifacts?q=queue",
        "/x",
    ]
    assert len(signed_in) > 40
    page, findings = open_page(live_team.admin), []
    for address in [*signed_in, None, *whole_pages(world, client)]:
        if address is None:
            page.context.clear_cookies()
            continue
        page.goto(address)
        page.evaluate(Axe().axe_script)
        for scheme, width, rules in VIEWS:
            page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
            page.set_viewport_size({"width": width, "height": 900})
            if page.evaluate(SIDEWAYS_OVERFLOW) > 0:
                findings.append((address, width, "scrolls sideways"))
            for violation in page.evaluate("rules => axe.run(rules)", rules)["violations"]:
                if violation["impact"] in ("serious", "critical"):
                    findings.append((address, scheme, violation["id"], violation["nodes"][0]["html"][:120]))
    assert findings == []
