import io
import json
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta

import pytest
import time_machine
import yaml
from click.testing import CliRunner
from django.core.files.storage import default_storage
from django.db import connection
from django.test import Client
from django.utils import timezone

from artifacts.actions.accept import accept
from artifacts.actions.edit import update_artifact
from artifacts.actions.supersede import supersede
from artifacts.references import Reference
from cortex.assets.models import Blob
from cortex.cli.main import main
from cortex.events.models import Event
from cortex.exchange.exporting import actions, canon, index
from cortex.exchange.exporting.contents import MANIFEST, Export
from cortex.exchange.exporting.names import file_path
from tests.assets.files import CSV, upload
from tests.team import BODY, LINK

pytestmark = pytest.mark.django_db

QUEUE = "general/adr/0001-queue-orders-before-billing.md"


def export(folder, *options, workspace="acme"):
    return CliRunner().invoke(main, ["export", str(folder), "--workspace", workspace, *options], catch_exceptions=False)


def files_in(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def exported(folder, *options, **more):
    result = export(folder, *options, **more)
    assert result.exit_code == 0, result.output
    return files_in(folder)


def download(actor, **query):
    client = Client()
    client.force_login(actor.principal)
    return client.get("/w/acme/export", query)


def unzipped(response):
    with zipfile.ZipFile(io.BytesIO(b"".join(response.streaming_content))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_a_file_holds_madr_front_matter_and_the_accepted_text(team, tmp_path):
    artifact = team.artifact("revised", tags=["007", "no"])
    files = exported(tmp_path)
    _, front, text = files[QUEUE].decode().split("---\n", 2)
    facts = yaml.safe_load(front)
    assert (facts["status"], facts["date"], facts["tags"]) == ("accepted", artifact.decided_on, ["007", "no"])
    assert facts["decision-makers"] == ["Steward"]
    assert text.endswith(f"-->\n\n{BODY}")
    assert f"{artifact.id}?version=2) is waiting for review" in text
    assert f"| ADR-0001 | [Queue orders before billing]({QUEUE}) | accepted |" in files["README.md"].decode()


def test_links_become_relative_except_in_code(team, tmp_path, settings):
    address = team.artifact().get_absolute_url()
    asset = upload(team, file_name="load test (1).csv")
    file = asset.current_version.get_absolute_url()
    code = f"`[a]({address})`\n\n```\n[a]({address})\n```\n"
    body = f'[a]({address}#context) [b]({settings.BASE_URL}{address}) <img src="{file}">\n\n[c]: {file}\n\n{code}'
    team.artifact(type="runbook", body_md=body)
    files = exported(tmp_path)
    folder = f"files/{asset.current_version.blob.sha256[:16]}"
    assert files[f"{folder}/load test (1).csv"] == CSV
    link, file = f"..{QUEUE.removeprefix('general')}", f"../../{folder}/load%20test%20%281%29.csv"
    expected = f'[a]({link}#context) [b]({link}) <img src="{file}">\n\n[c]: {file}\n\n{code}'
    assert files[QUEUE.replace("adr", "runbook")].decode().endswith(expected)


@pytest.mark.parametrize(
    ("name", "portable"),
    [
        ("a:b?.txt", "a_b_.txt"),
        ("NUL.txt", "_NUL.txt"),
        (".env", "_env"),
        ("x. ", "x"),
        ("é" * 200 + ".png", "é" * 73 + ".png"),
    ],
)
def test_a_files_name_is_portable(name, portable):
    blob = Blob(sha256="0" * 64)
    assert file_path(blob, name) == f"files/{'0' * 16}/{portable}"
    assert file_path(blob, portable) == file_path(blob, name)


def test_nothing_restricted_shows_through_links_successors_or_evidence(team, tmp_path):
    old = team.artifact("accepted")
    asset = upload(team, b"zeppelin,1\n", "zeppelin.csv")
    secret = team.artifact("accepted", title="Buy a zeppelin", tags=["zeppelin"])
    thread = team.thread(title="Which zeppelin to buy?")
    cited = [LINK, *(Reference.parse(each.id, "On the zeppelin") for each in (secret, asset, thread))]
    links = f"[a]({secret.get_absolute_url()}) [b]({asset.current_version.get_absolute_url()})"
    team.artifact("accepted", body_md=BODY + links, evidence_links=cited)
    supersede(actor=team.steward, artifact_id=old.id, successor_id=secret.id)
    for row in (secret, asset, thread):
        type(row).objects.filter(id=row.id).update(sensitivity="sensitive")

    today = {"as_of": timezone.now().isoformat()}
    for files in (
        unzipped(download(team.steward)),
        unzipped(download(team.steward, **today)),
        exported(tmp_path / "steward", "--visible-to", "steward"),
    ):
        assert "zeppelin" not in repr(files)
        assert b"status: superseded\n" in files[QUEUE]
    assert "Buy a zeppelin" in unzipped(download(team.cleared))[QUEUE].decode()
    assert "1 sensitive artifact" in export(tmp_path / "all").stderr


def test_as_of_gives_the_text_status_and_evidence_of_that_moment(team, tmp_path):
    artifact = team.artifact("revised")
    then = timezone.now().isoformat(timespec="microseconds")
    before = exported(tmp_path / "before")
    accept(actor=team.steward, artifact_id=artifact.id)
    team.artifact(title="Something that came later")
    past = exported(tmp_path / "past", "--as-of", then)
    assert past.keys() == before.keys()
    assert past[QUEUE] == before[QUEUE] != exported(tmp_path / "now")[QUEUE]
    assert exported(tmp_path / "empty", "--as-of", str(date(2000, 1, 1))).keys() == {"README.md", MANIFEST}


def test_the_download_is_the_same_export_and_the_same_bytes_each_time(team, tmp_path, monkeypatch):
    team.artifact("superseded", evidence_links=[Reference.parse(upload(team).id)])
    whole = exported(tmp_path)
    monkeypatch.setattr(canon, "BATCH_SIZE", 1)
    response = download(team.reader)
    assert response["Content-Disposition"] == 'attachment; filename="acme.zip"'
    assert unzipped(response) == whole
    assert b"".join(download(team.reader)) == b"".join(download(team.reader))
    assert download(team.outsider).status_code == 404
    assert download(team.reader, as_of="yesterday").status_code == 400


def test_a_large_export_has_an_index_in_each_folder(team, tmp_path, monkeypatch):
    monkeypatch.setattr(index, "MOST_IN_ONE_INDEX", 0)
    team.artifact()
    files = exported(tmp_path)
    assert b"(general/adr/README.md)" in files["README.md"]
    assert b"(0001-queue-orders-before-billing.md)" in files["general/adr/README.md"]


def test_a_damaged_file_is_named_and_left_out_but_an_earlier_copy_stays(team, tmp_path):
    asset = upload(team)
    team.artifact(evidence_links=[Reference.parse(asset.id)])
    blob = asset.current_version.blob
    path = file_path(blob, "results.csv")
    exported(tmp_path / "earlier")
    with default_storage.open(blob.name, "wb") as file:
        file.write(CSV.upper())
    for name, content in (("new", None), ("earlier", CSV)):
        result = export(tmp_path / name)
        assert (result.exit_code, files_in(tmp_path / name).get(path)) == (1, content)
        assert path in result.stderr
        assert path in (tmp_path / name / "README.md").read_text()


def test_refreshing_removes_only_its_own_stale_files(team, tmp_path):
    artifact = team.artifact()
    (tmp_path / ".git").mkdir()
    first = exported(tmp_path)
    assert "0 written, 0 removed" in export(tmp_path).stdout
    (tmp_path / "general/adr/notes.md").write_text("Mine")
    (tmp_path / QUEUE).write_bytes(first[QUEUE].replace(b"\n", b"\r\n"))
    update_artifact(actor=team.owner, artifact_id=artifact.id, title="Stream the orders")
    assert exported(tmp_path).keys() == {
        "README.md",
        MANIFEST,
        "general/adr/notes.md",
        "general/adr/0001-stream-the-orders.md",
    }


def test_edits_are_discarded_only_by_force_and_a_strangers_file_never(team, tmp_path):
    team.artifact()
    first = exported(tmp_path)
    (tmp_path / QUEUE).write_text("Edited")
    assert f"{QUEUE} was edited" in export(tmp_path).stderr
    assert exported(tmp_path, "--force") == first

    team.artifact()
    (tmp_path / QUEUE.replace("0001", "0002")).write_text("Mine")
    before = files_in(tmp_path)
    assert "no export wrote it" in export(tmp_path, "--force").stderr
    assert files_in(tmp_path) == before


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("README.md", "Mine", "neither empty nor an earlier export"),
        (MANIFEST, "<<<<<<< HEAD", "is damaged"),
        (MANIFEST, json.dumps({"format": 1, "workspace": "acme", "files": {"../a/b": ""}}), "is damaged"),
        (MANIFEST, json.dumps({"format": 1, "workspace": "other", "files": {}}), "export of the workspace 'other'"),
    ],
)
def test_a_folder_that_is_not_its_own_is_refused(team, tmp_path, name, content, cause):
    (tmp_path / name).write_text(content)
    result = export(tmp_path, "--force")
    assert (result.exit_code, files_in(tmp_path)) == (1, {name: content.encode()})
    assert cause in result.stderr


def test_nothing_is_written_through_a_symbolic_link(team, tmp_path):
    exported(tmp_path / "canon")
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "canon/general").symlink_to(tmp_path / "elsewhere")
    team.artifact()
    assert (export(tmp_path / "canon").exit_code, files_in(tmp_path / "elsewhere")) == (1, {})


@pytest.mark.django_db(transaction=True)
def test_an_edit_during_an_export_is_not_in_it(team, monkeypatch):
    monkeypatch.setattr(canon, "BATCH_SIZE", 1)
    _, second = team.artifact(), team.artifact()

    def edit():
        update_artifact(actor=team.owner, artifact_id=second.id, body_md=BODY + "Changed meanwhile.")
        connection.close()

    items = Export(team.reader, team.workspace).items()
    next(items)
    with ThreadPoolExecutor() as pool:
        pool.submit(edit).result()
    assert b"".join(next(items).blocks).decode().endswith(BODY)
    items.close()
    assert not connection.in_atomic_block


def test_exports_are_logged_and_a_persons_downloads_are_limited(team, tmp_path, monkeypatch):
    monkeypatch.setattr(actions, "MOST_IN_AN_HOUR", 1)
    assert [download(actor).status_code for actor in (team.reader, team.reader, team.steward)] == [200, 429, 200]
    assert exported(tmp_path) == exported(tmp_path)
    assert Event.objects.filter(type="workspace.exported", workspace_id=team.workspace.id).count() == 4
    with time_machine.travel(timezone.now() + timedelta(minutes=61)):
        assert download(team.reader).status_code == 200
