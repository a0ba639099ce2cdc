import json
from base64 import b64encode
from io import BytesIO

import pytest
from django.core.files.storage import default_storage
from PIL import Image

from artifacts.invariants import violations
from cortex.accounts.models import Workspace
from cortex.assets.models import Asset, AssetVersion
from cortex.assets.projecting import make_due
from cortex.events.models import Event
from cortex.exchange.importing import import_folder
from cortex.exchange.reading.folder import read_folder
from tests.exchange.folders import adr, read, write
from tests.exchange.test_import import command, run, stored

RECORD = "net/0002-x.md"


def png(colour="red"):
    file = BytesIO()
    Image.new("RGB", (4, 4), colour).save(file, "PNG")
    return file.getvalue()


def showing(markdown):
    return {RECORD: adr(more=f"\n{markdown}\n"), "img/Größe a.png": png(), "img/a.png": png()}


def stored_files():
    return [file.name for file in default_storage.walk("blobs")]


@pytest.mark.parametrize(
    "markdown",
    [
        "![](../img/a.png)",
        '![A](../img/a.png?raw=true "A title")',
        "![A][a]\n\n[a]: ../img/a.png",
        '<img width="9"\n  src="../img/a.png">',
        "<IMG SRC=../IMG/A.PNG>",
        "![](../img/Gr%C3%B6%C3%9Fe%20a.png)",
        "![](<../img/Gro\u0308ße a.png>)",
        "![](..\\img\\a.png)",
        "![](/img/a.png)",
        "!!! note\n\n    ![](../img/a.png)",
        f"![](data:image/png;base64,{b64encode(png()).decode()})",
        f"![][a]\n\n[a]: <data:image/png;base64,{b64encode(png()).decode()}>",
        f"<img src='data:image/png;base64,{b64encode(png()).decode()}'>",
    ],
    ids=lambda markdown: markdown[:36],
)
def test_an_image_is_found_however_it_is_written(tmp_path, markdown):
    record = read(tmp_path, showing(markdown))[RECORD]
    assert ([file.size for file in record.files.values()], record.warnings) == ([len(png())], [])
    assert "base64" not in record.body


@pytest.mark.parametrize(
    ("markdown", "cause"),
    [
        ("![](../img/b.png)", "it is missing"),
        ("[plan](plan.pdf)", "it is missing"),
        ("![](../../outside/a.png)", "outside the folder"),
        ("![](../link/a.png)", "never followed"),
        ("![](../link.png)", "never followed"),
        ("[settings](../.env)", "a hidden file"),
        ("[dump](../dump.sql)", "larger than 1,000 bytes"),
        ("![](data:image/png;base64,@@@)", "not valid Base64"),
    ],
)
def test_a_file_that_cannot_be_taken_is_a_warning(tmp_path, settings, markdown, cause):
    settings.MAX_UPLOAD_BYTES = 1000
    outside = write(tmp_path / "outside", {"a.png": png()})
    folder = write(tmp_path / "adr", {".env": "KEY=1", "dump.sql": "x" * 1001})
    (folder / "link").symlink_to(outside)
    (folder / "link.png").symlink_to(outside / "a.png")
    record = read(folder, showing(markdown))[RECORD]
    assert (record.files, [cause in warning for warning in record.warnings]) == ({}, [True])
    assert markdown in record.body


def test_code_comments_and_remote_images_are_left_alone(tmp_path):
    markdown = "`![](../img/a.png)`\n\n```\n![](b.png)\n```\n\n<!-- ![](c.png) -->\n\n![](https://example.com/d.png)"
    record = read(tmp_path, showing(markdown))[RECORD]
    assert (record.files, record.warnings) == ({}, [])


@pytest.mark.django_db
def test_images_and_linked_files_become_held_assets_and_are_not_skipped(tmp_path):
    files = showing('![](../img/a.png) <img src="../img/a.png"> [costs](costs.csv#row=2)')
    report = json.loads(command(write(tmp_path, {**files, "net/costs.csv": "a,b\n1,2\n"}), "--json").stdout)
    assert [item["file"] for item in report["skipped"]] == ["img/Größe a.png"]
    image, table = AssetVersion.objects.order_by("file_name")
    html = stored(report["records"][0]).latest_version.body_html
    assert (html.count(f'src="{image.get_absolute_url()}"'), f"{table.get_absolute_url()}#row=2" in html) == (2, True)
    assert (image.media_type, image.bindings.get().is_hard, list(violations())) == ("image/png", True, [])


@pytest.mark.django_db
def test_the_size_limit_applies_once_data_uris_are_out(tmp_path):
    image = f"\n![](data:image/png;base64,{b64encode(png() + bytes(200_000)).decode()})\n"
    files = {"1-fits.md": adr(more=image), "2-long.md": adr(more=image + "word " * 20_001)}
    report = json.loads(command(write(tmp_path, files), "--json").stdout)
    assert ([item["file"] for item in report["failed"]], Asset.objects.count()) == (["2-long.md"], 1)


@pytest.mark.django_db
def test_neither_a_dry_run_nor_a_refused_record_leaves_bytes_behind(tmp_path):
    before = stored_files()
    write(tmp_path, showing("![](../img/a.png)"))
    assert run(tmp_path, "--dry-run")[RECORD]["action"] == "created"
    assert run(write(tmp_path, showing("![](../img/a.png)\n\n" + "<div>" * 200))) == {}
    assert (stored_files(), Workspace.objects.count()) == (before, 0)


@pytest.mark.django_db
def test_a_changed_image_is_a_change_and_an_unreachable_one_is_not(tmp_path):
    run(write(tmp_path, showing("![](../img/a.png)")))
    assert run(tmp_path / RECORD)["0002-x.md"]["action"] == run(tmp_path)[RECORD]["action"] == "unchanged"
    write(tmp_path, {"img/a.png": png("blue")})
    assert run(tmp_path, "--dry-run")[RECORD]["action"] == "updated"
    artifact = stored(run(tmp_path)[RECORD])
    assert artifact.has_pending_revision
    assert AssetVersion.objects.latest("id").get_absolute_url() in artifact.latest_version.body_md
    assert run(tmp_path)[RECORD]["action"] == "unchanged"


def test_an_exported_record_keeps_its_place_its_secrecy_and_its_evidence(tmp_path, team):
    reading = read_folder(write(tmp_path, showing("![](../img/a.png)")))
    [record] = reading.records
    record.subcortex, record.subcortex_name, record.type, record.is_sensitive = "ops", "On call", "runbook", True
    record.evidence_files = list(record.files)
    [row] = import_folder(actor=team.admin, subcortex_id=team.subcortex.id, reading=reading).records
    artifact, asset = stored({"id": row.id}), Asset.objects.get()
    assert (artifact.subcortex.name, artifact.key, asset.is_sensitive) == ("On call", "RUNBOOK-0002", True)
    assert {"type": "asset", "ref": asset.id} in artifact.acceptance.evidence
    assert (asset.bindings.filter(domain="acceptance").count(), list(violations())) == (1, [])


def test_a_persons_import_makes_no_news_of_its_files_or_their_previews(tmp_path, team):
    reading = read_folder(write(tmp_path, showing("![](../img/a.png)")))
    import_folder(actor=team.steward, subcortex_id=team.subcortex.id, reading=reading)
    make_due()
    events = Event.objects.filter(type__startswith="asset.")
    assert {(event.type, event.data.get("imported")) for event in events} == {
        ("asset.created", True),
        ("asset.projection_updated", True),
    }


def test_a_mail_address_is_no_missing_file(tmp_path):
    record = read(tmp_path, showing("[Ana](ana@example.com) ![](logo@2x.png) [plan](plan@v2.pdf)"))[RECORD]
    assert [warning.split(": ")[1] for warning in record.warnings] == [
        "a mail address needs “mailto:” before it.",
        "it is missing.",
        "it is missing.",
    ]
