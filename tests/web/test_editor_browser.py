import re

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from artifacts.actions.edit import update_artifact
from artifacts.models import Artifact
from tests.team import BODY, LINK
from tests.web.pages import url

MINE, THEIRS = BODY + "Mine.", BODY + "Theirs."


def text(page):
    return page.get_by_label("Text", exact=True)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def saved_text(artifact):
    return Artifact.objects.get(id=artifact.id).latest_version.body_md


def test_writing_with_preview_template_hint_and_pickers(live_team, open_page):
    old, thread = live_team.artifact("accepted"), live_team.thread()
    page = open_page(live_team.member)
    page.goto("/w/acme/artifacts/new")
    page.get_by_label("Type").select_option("runbook")
    expect(page.locator("#cx-preview")).to_contain_text("When to use this")
    text(page).fill(BODY + "**Bold**")
    page.get_by_label("Type").select_option("adr")
    expect(page.locator("#cx-preview strong")).to_have_text("Bold")
    page.get_by_label("Title").fill("Queue the orders")
    expect(page.locator("#cx-similar")).to_contain_text(old.title)
    page.get_by_label("Link or ID").fill("noon")
    page.get_by_label("What it shows").fill("The complaint")
    page.get_by_role("button", name=thread.title).click()
    expect(page.get_by_label(f"Note on {thread.title}")).to_have_value("The complaint")
    page.get_by_label("Find an artifact to replace").fill("orders")
    page.get_by_role("radio", name=old.title).check()
    press(page, "Save draft")

    page.get_by_text("Add evidence").click()
    page.get_by_label("Link or ID").fill("before billing")
    page.get_by_role("button", name=old.title).click()
    expect(page.locator("#cx-messages")).to_contain_text("The evidence is added")
    cited = Artifact.objects.get(will_supersede=old).evidence.current().values_list("ref", "note")
    assert list(cited) == [(thread.id, "The complaint"), (old.id, "")]


def test_the_second_of_two_editors_sees_both_texts(live_team, open_page):
    artifact = live_team.artifact()
    first, second = open_page(live_team.admin), open_page(live_team.owner)
    for page, body in ((first, THEIRS), (second, MINE)):
        page.goto(url(artifact, "edit"))
        text(page).fill(body)
    press(first, "Save")
    first.wait_for_url(f"**{url(artifact)}")
    press(second, "Save")
    expect(second.locator("#cx-conflict .source")).to_contain_text("Theirs.")
    expect(second.locator("#cx-conflict .diff-source")).to_contain_text(re.compile("Theirs.*Mine", re.S))
    expect(text(second)).to_have_value(MINE)
    assert saved_text(artifact) == THEIRS


def test_a_closed_tab_is_restored_with_the_version_that_it_was_based_on(live_team, open_page):
    artifact, closed = live_team.artifact(), open_page(live_team.owner)
    closed.goto(url(artifact, "edit"))
    text(closed).fill(MINE)
    closed.get_by_label("Note on").fill("My note")
    page = closed.context.new_page()
    closed.close()
    update_artifact(actor=live_team.admin, artifact_id=artifact.id, body_md=THEIRS)

    page.goto(url(artifact, "edit"))
    expect(page.get_by_text("It was based on version 1")).to_be_visible()
    press(page, "Restore")
    expect(page.get_by_label("Note on")).to_have_value("My note")
    press(page, "Save")
    expect(page.locator("#cx-conflict")).to_contain_text("Theirs.")
    assert page.evaluate("localStorage.length") == 1
    press(page, "Save over version 2")
    page.wait_for_url(f"**{url(artifact)}")
    assert (saved_text(artifact), page.evaluate("localStorage.length")) == (MINE, 0)
    assert list(artifact.evidence.current().values_list("ref", "note")) == [(LINK.ref, "My note")]

    page.goto(url(artifact, "edit"))
    text(page).fill("A secret")
    assert page.evaluate("localStorage.length") == 1
    page.locator("summary", has_text="Your account").click()
    press(page, "Sign out")
    page.wait_for_url("**/sign-in")
    assert page.evaluate("localStorage.length") == 0


@pytest.mark.parametrize("javascript", [True, False])
def test_text_outlives_a_sign_in_and_is_sent_only_when_confirmed(live_team, open_page, javascript):
    artifact, person = live_team.artifact(), live_team.owner.principal
    person.set_password("a long password")
    person.save()
    page = open_page(live_team.owner, java_script_enabled=javascript)
    page.goto(url(artifact, "edit"))
    text(page).fill(BODY + "*Early*")
    press(page, "Preview")
    expect(page.locator("#cx-preview em")).to_have_text("Early")
    Session.objects.all().delete()
    text(page).fill(MINE)
    if javascript:
        expect(page.get_by_text("The preview is out of date")).to_be_visible()
    press(page, "Save")
    expect(page.get_by_label("What you typed")).to_have_value(f"{artifact.title}\n\n{MINE}")

    other = page.context.new_page()
    other.goto("/sign-in")
    other.locator("[name=login]").fill(person.handle)
    other.locator("[name=password]").fill("a long password")
    press(other, "Sign in")
    other.wait_for_url("**/w/acme/")
    press(page, "Continue")
    expect(page.get_by_text("Confirm to send it as Owner")).to_be_visible()
    assert saved_text(artifact) == BODY
    press(page, "Confirm and send")
    page.wait_for_url(f"**{url(artifact)}")
    assert saved_text(artifact) == MINE
