from playwright.sync_api import expect

from artifacts.actions.edit import update_artifact
from cortex.discussions.models import Comment
from tests.web.pages import url

BILLING = "Billing calls time out at noon. Retry three times. Then page whoever is on call."
MAIL = "Mail to customers may bounce. Retry **three** times. Afterwards drop the message."


def test_a_member_reads_comments_mentions_and_votes(live_team, open_page):
    artifact, steward = live_team.artifact("proposed"), live_team.steward
    page = open_page(live_team.member)
    page.goto(url(artifact))
    expect(page.locator("#cx-body")).to_contain_text("Put a queue between the two.")

    page.get_by_text("Comment on a passage").press("Enter")
    page.get_by_role("button", name="Select them with the keyboard").press("Enter")
    for key in ("ArrowDown", "ArrowRight", "ArrowRight", "Shift+ArrowRight", "Shift+ArrowRight", "Enter"):
        page.keyboard.press(key)
    page.keyboard.type("Is that so, @ste")
    expect(page.get_by_role("option", name="Steward @steward")).to_be_visible()
    page.keyboard.press("Enter")
    page.keyboard.press("Control+Enter")
    expect(page.locator(".comment .mention")).to_have_text("@steward")
    expect(page.get_by_label("Your comment")).to_have_value("")
    comment = Comment.objects.get()
    assert (comment.quote, comment.mentions) == ("arrive f", {"steward": steward.id})

    page.get_by_role("link", name="Reply").click()
    page.get_by_label("Your reply").fill(" ")
    page.get_by_role("button", name="Reply").click()
    expect(page.get_by_role("alert")).to_have_text("This may not be blank.")
    page.get_by_label("Your reply").fill("The load test says so.")
    page.get_by_role("button", name="Reply").click()
    expect(page.locator(".depth-1")).to_contain_text("The load test says so.")

    page.get_by_role("button", name="Use as evidence").first.click()
    expect(page.get_by_role("link", name=comment.title)).to_be_visible()
    page.get_by_role("button", name="For", exact=True).click()
    expect(page.get_by_role("button", name="For", exact=True)).to_have_attribute("aria-pressed", "true")


def test_an_inline_comment_follows_its_passage_until_it_is_outdated_and_resolved(live_team, open_page):
    artifact = live_team.artifact("proposed", body_md=f"{BILLING}\n\n{MAIL}")
    page = open_page(live_team.member)
    page.goto(url(artifact))
    page.locator("#cx-body strong").dblclick()
    page.get_by_role("button", name="Comment on this").click()
    page.get_by_label("Your comment").fill("Why not five?")
    page.get_by_role("button", name="Comment", exact=True).click()
    marked = page.locator("#cx-body p:has(mark)")
    expect(marked).to_contain_text("Mail to customers")

    def rewrite(body_md):
        update_artifact(actor=live_team.owner, artifact_id=artifact.id, body_md=body_md)
        page.reload()

    rewrite(f"We have three rules.\n\n{MAIL.replace('customers', 'our customers')}\n\n{BILLING}")
    expect(marked).to_contain_text("Mail to our customers")
    expect(page.locator("#cx-body mark")).to_have_text("three")

    rewrite(BILLING)
    expect(page.locator(".conversation")).to_contain_text("Outdated")
    expect(marked).to_have_count(0)
    page.get_by_role("button", name="Resolve").click()
    expect(page.locator(".conversation summary")).to_contain_text("Resolved by Member")
    expect(page.get_by_text("Why not five?")).to_be_hidden()
    expect(page.locator("#cx-discussion-heading")).to_have_text("Discussion")


def test_a_comment_survives_an_expired_sign_in(live_team, open_page, settings):
    thread, page = live_team.thread(), open_page(live_team.member)
    page.goto(url(thread))
    page.get_by_label("Your comment").fill("Hard-won words")
    cookies = page.context.cookies()
    page.context.clear_cookies(name=settings.SESSION_COOKIE_NAME)
    page.get_by_role("button", name="Comment", exact=True).click()
    page.wait_for_url(lambda address: "/comments" in address)

    page.context.add_cookies(cookies)
    page.goto(url(thread))
    page.get_by_role("button", name="Restore").click()
    expect(page.get_by_label("Your comment")).to_have_value("Hard-won words")
