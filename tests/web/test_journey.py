import pytest
from playwright.sync_api import expect


@pytest.mark.parametrize("javascript", [True, False])
def test_an_accepted_successor_supersedes_the_old_decision(live_team, open_page, javascript):
    old = live_team.artifact("accepted")
    author = open_page(live_team.member, java_script_enabled=javascript)
    author.goto("/")
    author.get_by_role("link", name=old.title).click()
    expect(author.locator("#cx-standing")).to_contain_text("In force.")

    author.get_by_role("link", name="Write a successor").click()
    author.get_by_label("Title").fill("Stream orders to billing")
    author.get_by_role("button", name="Save draft").click()
    author.get_by_text("Add evidence").click()
    author.get_by_label("Link or ID").fill("https://example.com/stream-test")
    author.get_by_role("button", name="Add", exact=True).click()
    author.get_by_role("button", name="Propose").click()
    expect(author.locator("#cx-standing")).to_contain_text("waiting for a steward")

    steward = open_page(live_team.steward, java_script_enabled=javascript)
    steward.goto(author.url)
    steward.get_by_role("link", name="Accept…").click()
    steward.get_by_role("button", name="Accept version 1").click()
    steward.get_by_role("link", name=f"{old.key} {old.title}", exact=True).click()
    expect(steward.locator("#cx-standing")).to_contain_text("Superseded by ADR-0002 Stream orders to billing")


def test_a_steward_finds_a_successor_by_typing(live_team, open_page):
    old = live_team.artifact("accepted")
    for title in ("Shard the ledger", "Stream orders to billing"):
        live_team.artifact("accepted", title=title)
    page = open_page(live_team.steward)
    page.goto(f"{old.get_absolute_url()}/supersede")
    page.get_by_label("Search accepted artifacts").fill("ledger")
    expect(page.get_by_role("radio")).to_have_count(1)
    page.get_by_role("radio").check()
    page.get_by_role("button", name="Supersede").click()
    expect(page.locator("#cx-standing")).to_contain_text("Superseded by ADR-0002 Shard the ledger")


def test_choosing_a_filter_updates_the_list_and_the_address(live_team, open_page):
    live_team.artifact("superseded")
    page = open_page(live_team.reader)
    page.goto("/w/acme/artifacts")
    page.get_by_role("checkbox", name="Accepted").check()
    expect(page.locator(".result-title")).to_have_text(["Stream orders to billing"])
    assert "status=accepted" in page.url
