from django.test import Client

from tests.routes.walk import addresses, routes
from tests.routes.world import World

WORD = "zeppelinism"
MARKUP = "<i class=x>'\"</i>"


def visit_everything(world, actor):
    """Each route plain, and with the parameters that make pages search, suggest, compare and prefill."""
    client = Client(headers={"Authorization": f"Bearer {world.team.key(actor)}"})
    client.force_login(actor.principal)
    searches = [{"q": words, "title": words} for words in ("queue orders", "zeppe", "zeppelinizm")]
    secret_ids = [{"supersedes": world.artifact.id}, {"cites": world.thread.id}, {"kind": "review"}]
    for route in routes():
        is_about_one = "_id>" in route
        extras = (
            [{"include": "versions,citations", "view": "rendered", **searches[0]}]
            if is_about_one
            else searches + secret_ids
        )
        for address in addresses(route, world.values):
            for query in [{}, *extras] if route not in ("/api/v2/schema", "/api/v2/docs") else []:
                response = client.get(address, query)
                assert response.status_code < 500, (address, query)
                yield route, f"{address} {query}", response, b"".join(response).decode(errors="replace")
                # `GET` is parsed on first use. A view that never used it answers every query alike.
                if "GET" not in vars(response.wsgi_request) or response.status_code == 405:
                    break


def test_a_sensitive_word_is_on_no_route_without_clearance(team):
    world = World(team, WORD, "sensitive")
    assert [where for _, where, _, text in visit_everything(world, team.steward) if WORD in text.lower()] == []


def test_users_markup_stays_text_on_every_page(team):
    # This also shows that the walk reaches the places where the word would leak.
    world = World(team, f"{WORD}{MARKUP}", "sensitive")
    type(team.cleared.principal).objects.update(display_name=MARKUP)
    type(team.subcortex).objects.update(name=MARKUP)
    type(team.workspace).objects.update(name=MARKUP)
    showing = set()
    for route, where, response, text in visit_everything(world, team.admin):
        if WORD in text:
            showing.add(route)
        if response.get("Content-Type", "").startswith("text/html"):
            assert "<i class=x>" not in text, where
    assert showing >= {"/w/<slug>/", "/w/<slug>/artifacts", "/w/<slug>/suggestions", "/artifacts/<artifact_id>/accept"}
    assert len(showing) > 30
