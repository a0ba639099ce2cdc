import os
import shutil

import pytest
from django.test import Client
from playwright.sync_api import sync_playwright

from tests.team import Team

CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")


@pytest.fixture
def visit(db):
    """`visit(team.member)` is a client that is signed in as that person."""

    def signed_in(actor):
        client = Client()
        client.force_login(actor.principal)
        return client

    return signed_in


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, CHROMIUM_NAMES)), None)
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("The browser tests need Chromium on PATH.")
    # Playwright keeps an event loop in this thread, which Django would take for a reason to refuse queries.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def live_team(transactional_db):
    return Team()


@pytest.fixture
def open_page(browser, live_server, visit, settings):
    """`open_page(actor)` is a signed-in tab. A script error or a breach of the CSP in it fails the test."""
    contexts, problems = [], []

    def opened(actor, **options):
        context = browser.new_context(base_url=live_server.url, **options)
        contexts.append(context)
        name = settings.SESSION_COOKIE_NAME
        context.add_cookies([{"name": name, "value": visit(actor).cookies[name].value, "url": live_server.url}])
        page = context.new_page()
        page.on("pageerror", problems.append)
        page.on("console", lambda line: "Content Security Policy" in line.text and problems.append(line.text))
        return page

    yield opened
    for context in contexts:
        context.close()
    assert problems == []
