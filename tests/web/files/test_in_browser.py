import re

from playwright.sync_api import expect

from cortex.assets.models import Asset
from tests.assets.files import CSV, upload
from tests.web.files.helpers import png
from tests.web.pages import url

HAND_OVER = """(element, [type, files]) => {
  const data = new DataTransfer();
  for (const [name, bytes] of files) {
    data.items.add(new File([new Uint8Array(bytes)], name, { type: name.endsWith(".png") ? "image/png" : "" }));
  }
  const options = { bubbles: true, cancelable: true, dataTransfer: data, clipboardData: data };
  element.dispatchEvent(type === "drop" ? new DragEvent(type, options) : new ClipboardEvent(type, options));
}"""


def hand_over(field, how, **files):
    field.evaluate(HAND_OVER, [how, [[name.replace("_", "."), list(data)] for name, data in files.items()]])


def chosen(name, data):
    return {"name": name, "mimeType": "", "buffer": data}


def expect_picture(page, name, width):
    expect(page.get_by_role("img", name=name, exact=True)).to_have_js_property("naturalWidth", width)


def test_dropped_and_pasted_images_show_after_saving(live_team, open_page):
    artifact, page = live_team.artifact(by=live_team.member), open_page(live_team.member)
    page.goto(url(artifact, "edit"))
    body = page.locator("[name=body_md]")
    before = body.input_value()
    hand_over(body, "drop", last_csv=CSV * 4)
    body.evaluate("area => area.setSelectionRange(0, 0)")
    hand_over(body, "drop", one_png=png(41), results_csv=CSV)
    hand_over(body, "paste", two_png=png(42))
    page.keyboard.type("\n\n")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload evidence").press("Enter")
    chooser.value.set_files([chosen("proof.csv", CSV * 2), chosen("more.csv", CSV * 3)])
    expect(page.locator(".cited", has_text=".csv")).to_have_count(2)
    expect(page.locator(".transfer")).to_have_count(0)
    at = {asset.title: asset.current_version.get_absolute_url() for asset in Asset.objects.all()}
    inserted = f"![one.png]({at['one.png']})\n\n[results.csv]({at['results.csv']})![two.png]({at['two.png']})"
    expect(body).to_have_value(f"{inserted}\n\n{before}\n\n[last.csv]({at['last.csv']})")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator("#cx-evidence")).to_contain_text("proof.csv")
    expect_picture(page, "one.png", 41)
    expect_picture(page, "two.png", 42)

    for how, width in (("drop", 43), ("paste", 44)):
        hand_over(page.get_by_label("Your comment"), how, **{f"{how}_png": png(width)})
        expect(page.locator(".transfer")).to_have_count(0)
        page.get_by_role("button", name="Comment", exact=True).click()
        expect_picture(page, f"{how}.png", width)


def test_an_upload_can_be_refused_or_cancelled_and_holds_up_its_form(live_team, open_page, settings):
    settings.MAX_UPLOAD_BYTES = 1000
    thread, page, held, warnings = live_team.thread(), open_page(live_team.member), [], []
    page.goto(url(thread))
    text, post = page.get_by_label("Your comment"), page.get_by_role("button", name="Comment", exact=True)
    text.fill("See: ")
    hand_over(text, "drop", broken_png=png()[:20])
    expect(page.get_by_role("alert")).to_contain_text("png", ignore_case=True)
    page.get_by_role("button", name="Dismiss broken.png").click()

    page.route("**/files/upload", lambda route: held.append(route))
    hand_over(text, "drop", large_txt=b"x" * 1001)
    expect(page.get_by_role("alert")).to_contain_text("a file may have at most")
    assert held == []

    hand_over(text, "drop", slow_csv=CSV)
    expect(page.get_by_role("progressbar", name="Uploading slow.csv")).to_be_visible()
    page.once("dialog", lambda dialog: (warnings.append(dialog.message), dialog.dismiss()))
    post.click()
    page.get_by_role("button", name="Cancel slow.csv").click()
    expect(text).to_have_value("See: ")
    assert (warnings, thread.comments.count()) == (["A file is still uploading. Go on without it?"], 0)

    hand_over(text, "drop", slow_csv=CSV)
    page.once("dialog", lambda dialog: dialog.accept())
    post.click()
    expect(page.locator(".comment .prose")).to_have_text("See:")
    assert not Asset.objects.exists()


def test_the_files_page_takes_several_files_and_then_a_version(live_team, open_page):
    page = open_page(live_team.contributor)
    page.goto("/w/acme/files")
    page.get_by_text("Upload files").click()
    page.get_by_label("File to upload").set_input_files([chosen("a.csv", CSV), chosen("b.png", png())])
    page.get_by_role("button", name="Upload", exact=True).click()
    expect(page.locator(".file-name")).to_have_count(2)
    page.get_by_role("link", name="b.png").click()
    page.get_by_text("Upload a new version").click()
    page.get_by_label("File to upload").set_input_files(chosen("b.png", png(50)))
    page.get_by_role("button", name="Upload", exact=True).click()
    expect_picture(page, "Preview of b.png", 50)


def test_uploaded_html_and_svg_never_run(live_team, open_page):
    script = "<script>localStorage.ran = 'yes'</script>"
    drawing = f'<svg xmlns="http://www.w3.org/2000/svg" width="45" height="9">{script}</svg>'
    svg = upload(live_team, drawing.encode(), "drawing.svg").current_version.get_absolute_url()
    html = upload(live_team, f"<!doctype html>{script}".encode(), "page.html").current_version.get_absolute_url()
    page = open_page(live_team.member)
    page.goto(url(live_team.thread(body_md=f"![drawing]({svg}) [the drawing]({svg}) [the page]({html})")))
    expect_picture(page, "drawing", 45)
    for link, name in (("the drawing", "drawing.svg"), ("the page", "page.html")):
        with page.expect_download() as download:
            page.get_by_role("link", name=link).click()
        assert download.value.suggested_filename == name
    assert page.evaluate("localStorage.ran") is None


def test_a_picture_that_cannot_be_had_says_so(live_team, open_page):
    chart = upload(live_team, png(), "chart.png", by=live_team.cleared, sensitivity="sensitive")
    thread = live_team.thread(by=live_team.cleared, body_md=f"![A chart]({chart.current_version.get_absolute_url()})")
    page = open_page(live_team.member)
    page.goto(url(thread))
    expect(page.locator(".prose")).to_match_aria_snapshot("- paragraph: /A chart .unavailable/")


def test_an_upload_is_in_sight_and_typing_goes_on_behind_it(live_team, open_page):
    page, held = open_page(live_team.member), []
    page.goto("/w/acme/artifacts/new")
    page.route("**/files/upload", lambda route: held.append(route))
    body = page.locator("[name=body_md]")
    body.fill("See ")
    with page.expect_request("**/files/upload"):
        hand_over(body, "paste", results_csv=CSV)
    expect(page.get_by_role("progressbar")).to_be_in_viewport()
    held[0].continue_()
    expect(body).to_have_value(re.compile("results.csv"))
    page.keyboard.type(" first.")
    expect(body).to_have_value(f"See [results.csv]({Asset.objects.get().current_version.get_absolute_url()}) first.")
