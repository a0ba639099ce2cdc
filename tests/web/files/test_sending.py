from html import unescape
from io import BytesIO

import pytest
from django.test import Client
from django.utils.html import strip_tags

from cortex.assets.models import Asset
from cortex.core.markdown.rendering import render, render_mkdocs
from tests.assets.files import CSV, download, upload
from tests.web.files.helpers import png, send
from tests.web.pages import url, words

UPLOAD = "/w/acme/files/upload"


@pytest.mark.parametrize("name", ["Größe\u3000測定.csv", "R&copy.csv", "می\u200cروم.csv", 'the "best".csv'])
def test_a_plain_form_keeps_the_bytes_and_the_name(team, visit, name):
    response = send(visit(team.contributor), UPLOAD, name=name)
    asset = Asset.objects.get()
    assert (response.url, asset.title, download(team.reader, asset)) == (asset.get_absolute_url(), name, CSV)


def test_a_refusal_names_its_cause(team, visit):
    client = visit(team.contributor)
    assert "Choose one file." in words(client.post(UPLOAD))
    refused = send(client, UPLOAD, png()[:20], "chart.png", script=True)
    assert refused.status_code in (400, 415)
    assert "png" in refused.json()["error"].lower()
    assert send(visit(team.reader), UPLOAD, script=True).status_code == 403
    assert send(client, UPLOAD, sensitivity="sensitive").status_code == 403
    assert not Asset.objects.exists()


def test_an_oversized_form_is_refused_unread(team, settings):
    client, body = Client(enforce_csrf_checks=True), BytesIO(b"x" * 100)
    client.force_login(team.contributor.principal)
    response = client.request(
        REQUEST_METHOD="POST",
        PATH_INFO=UPLOAD,
        CONTENT_TYPE="multipart/form-data; boundary=b",
        CONTENT_LENGTH=str(2 * settings.MAX_UPLOAD_BYTES),
        HTTP_COOKIE=f"sessionid={client.session.session_key}; csrftoken={'a' * 32}",
        **{"wsgi.input": body},
    )
    assert (response.status_code, body.tell()) == (413, 0)
    assert "A file may have at most" in words(response)


def test_the_size_limit_is_exact(team, visit, settings):
    settings.MAX_UPLOAD_BYTES = len(CSV)
    client = visit(team.contributor)
    assert [send(client, UPLOAD, data).status_code for data in (CSV + b"\n", CSV)] == [413, 302]


@pytest.mark.parametrize("through", ["sensitivity", "thread_id"])
def test_a_file_for_a_sensitive_text_is_hidden_before_the_text_is_saved(team, visit, through):
    thread = team.thread(by=team.cleared, sensitivity="sensitive")
    field = {through: thread.id if through == "thread_id" else "sensitive"}
    send(visit(team.cleared), UPLOAD, draft="true", script=True, **field)
    asset = Asset.objects.get()
    assert (asset.is_sensitive, asset.is_marked_sensitive) == (True, False)
    assert asset.current_version.metadata == {"draft_upload": True}


def test_a_name_stays_text_in_the_markdown(team, visit):
    client, name = visit(team.contributor), "a](x) *b* _c_ d_e `f` <i> &amp; ~~g~~ $h$ @member | [j"
    link = send(client, UPLOAD, name=f"{name}.csv", draft="true").json()["markdown"]
    image = send(client, UPLOAD, png(), f"{name}.png", draft="true").json()["markdown"]
    for as_link, as_image in ((render(link), render(image)), render_mkdocs([link, image])):
        assert unescape(strip_tags(as_link.html)).strip() == f"{name}.csv"
        assert f'alt="{name}.png"' in unescape(as_image.html)


def test_evidence_can_be_uploaded_or_picked(team, visit):
    artifact, client = team.artifact(), visit(team.contributor)
    send(client, url(artifact, "evidence/upload"), note="The load test")
    assert "results.csv The load test" in words(client.get(url(artifact)))

    chart = upload(team, png(), "latency.png")
    assert chart.id in client.post(url(artifact, "evidence"), {"ref": "latency", "step": "find"}).text
    client.post(url(artifact, "evidence"), {"ref": f"http://testserver{chart.get_absolute_url()}"})
    assert artifact.evidence.filter(type="asset", ref=chart.id).exists()


def test_only_a_keeper_adds_a_version(team, visit):
    asset = upload(team)
    assert send(visit(team.member), url(asset, "versions"), b"a,b\n").status_code == 403
    send(visit(team.contributor), url(asset, "versions"), b"a,b\n")
    assert (download(team.reader, asset), download(team.reader, asset, asset.current_version_id)) == (b"a,b\n", CSV)
