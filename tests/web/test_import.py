import io
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from PIL import Image
from playwright.sync_api import expect

from artifacts.actions.redact import redact
from artifacts.models import Artifact
from cortex.accounts.models import Membership, Tier
from cortex.assets.orphans import blob_files
from cortex.core.locks import hold_lock
from cortex.exchange.jobs import running, uploads
from cortex.exchange.jobs.actions import MAX_UNFINISHED
from cortex.exchange.jobs.models import ImportJob
from cortex.exchange.tasks import forget_old_imports, run_imports
from tests.exchange.test_archive import zipped
from tests.web.pages import words

RECORDS = {
    "adr/0001-files.md": "# 1. Use files\n\nStatus: Superseded by [2](0002-queues.md)\n\nWe poll a folder.\n",
    "adr/0002-queues.md": "# 2. Use queues at hunter2\n\nStatus: Accepted\n\nSee [the plan](0009-plan.md).\n",
    "adr/0003-streams.md": "# 3. Use streams\n\nStatus: Signed off\n\nThey keep their order.\n",
    "adr/0004-broken.md": b"\0\1\2\0\0\0\xff",
    "adr/budget.xlsx": "",
}
ZIP = zipped(*RECORDS.items())


def send(team, client, *files, **fields):
    upload = [SimpleUploadedFile(*file) for file in files or [("adr.zip", ZIP)]]
    data = {"upload": upload, "subcortex_id": team.subcortex.id, **fields}
    return client.post(f"/w/{team.workspace.slug}/import", data)


def previewed(team, client, *files, **fields):
    address = send(team, client, *files, **fields).url
    run_imports()
    return address


def imported(team, client, *files, **fields):
    address = previewed(team, client, *files, **fields)
    client.post(f"{address}/confirm")
    run_imports()
    return address


def statuses():
    return list(Artifact.objects.order_by("number").values_list("status", flat=True))


def test_a_preview_reports_the_folders_health_and_imports_nothing(team, visit):
    client = visit(team.steward)
    address = previewed(team, client)
    page = words(client.get(address))
    assert "New3 Updated0 Unchanged0 Skipped1 Failed1" in page
    assert "Links that lead nowhere 1 0002-queues.md The link to 0009-plan.md" in page
    assert "Missing or unclear statuses 1 0003-streams.md" in page
    assert {row["id"] for row in client.get(f"{address}/report.json").json()["records"]} == {None}
    assert statuses() == []


def test_confirming_imports_once_with_the_chosen_options(team, visit, django_capture_on_commit_callbacks):
    client = visit(team.steward)
    with django_capture_on_commit_callbacks(execute=True):
        status_map = SimpleUploadedFile("Ours.YAML", b"signed off: accepted")
        address = imported(team, client, status_map=status_map, type="spec")
    client.post(f"{address}/confirm")
    run_imports()
    assert sorted(statuses()) == ["accepted", "accepted", "superseded"]
    for artifact in Artifact.objects.all():
        assert (artifact.type, artifact.owner_id) == ("spec", team.steward.id)
        assert artifact.get_absolute_url() in client.get(address).text
    assert not default_storage.exists(ImportJob.objects.get().upload_name)


def test_uploading_again_recognises_the_records_also_under_another_name(team, visit):
    client = visit(team.steward)
    imported(team, client)
    changed = zipped(*(RECORDS | {"adr/0003-streams.md": "# 3. Use logs\n\nThey last.\n"}).items())
    assert "New0 Updated1 Unchanged2" in words(client.get(imported(team, client, ("adr (1).zip", changed))))


def test_an_image_is_stored_by_the_import_and_not_by_its_preview(team, visit):
    client, picture = visit(team.member), io.BytesIO()
    Image.new("RGB", (2, 2)).save(picture, "PNG")
    record = b"# Draw it\n\n![Plan](plan.png) ![Lost](lost.png)\n"
    address = previewed(team, client, ("0001-draw.md", record), ("plan.png", picture.getvalue()))
    assert "Missing images and files 1" in words(client.get(address))
    assert list(blob_files(team.workspace.id)) == []
    client.post(f"{address}/confirm")
    run_imports()
    assert len(list(blob_files(team.workspace.id))) == 1


def test_documents_need_no_zip(team, visit):
    imported(team, visit(team.member), ("0001-größe.md", b"# One\n\nText."), ("0002-b.md", b"# Two\n\nText."))
    assert sorted(Artifact.objects.values_list("title", flat=True)) == ["One", "Two"]


def test_a_member_is_told_that_decided_records_become_proposals(team, visit):
    client = visit(team.member)
    address = previewed(team, client, trust_source="on")
    page = words(client.get(address))
    assert "Importing as accepted needs a steward. 2 records are already decided" in page
    client.post(f"{address}/confirm")
    run_imports()
    assert statuses() == ["proposed", "proposed", "draft"]
    assert not ImportJob.objects.get().trust_source


@pytest.mark.parametrize(("tier", "message"), [(Tier.MEMBER, "no longer are"), (Tier.READER, "needs tier T2")])
def test_the_uploaders_rights_count_as_they_are_when_the_job_runs(team, visit, tier, message):
    client = visit(team.steward)
    address = previewed(team, client)
    client.post(f"{address}/confirm")
    Membership.objects.filter(principal_id=team.steward.id).update(tier=tier)
    run_imports()
    assert message in words(client.get(address))
    assert statuses() == []


def test_only_the_uploader_sees_or_confirms_a_job_and_readers_start_none(team, visit):
    address, admin = previewed(team, visit(team.member)), visit(team.admin)
    assert {admin.get(address + end).status_code for end in ("", "/report.json")} == {404}
    assert {admin.post(address + end).status_code for end in ("/confirm", "/discard")} == {404}
    assert send(team, visit(team.reader)).status_code == 403


def test_a_bad_upload_is_refused_with_its_cause(team, visit):
    client = visit(team.member)
    assert "either one zip or" in words(send(team, client, ("a.zip", ZIP), ("b.md", b"B")))
    assert "ours.json can't be used" in words(send(team, client, status_map=SimpleUploadedFile("ours.json", b"{")))
    assert "not a zip" in words(client.get(previewed(team, client, ("a.zip", b"no"))))
    assert [send(team, client).status_code for _ in range(MAX_UNFINISHED + 1)][-2:] == [302, 429]


def test_a_redaction_reaches_reports_and_ends_a_waiting_upload_of_the_record(team, visit):
    client = visit(team.steward)
    done, waiting = imported(team, client), previewed(team, client)
    assert "hunter2" in client.get(done).text
    redact(actor=team.admin, subject_id=Artifact.objects.get(number=2).id, text="hunter2", reason="A password")
    assert "hunter2" not in str(list(ImportJob.objects.values()))
    assert "Use queues at XXXXXXX" in client.get(done).text
    assert client.post(f"{waiting}/confirm").status_code == 409


def test_an_upload_is_kept_for_a_day(team, visit, monkeypatch):
    previewed(team, visit(team.member))
    job = ImportJob.objects.get()
    monkeypatch.setattr(uploads, "GRACE", timedelta(0))
    forget_old_imports()
    assert default_storage.exists(job.upload_name)
    ImportJob.objects.update(created_at=job.created_at - timedelta(days=1))
    forget_old_imports()
    assert not default_storage.exists(job.upload_name)
    assert not ImportJob.objects.exists()


def test_a_job_shows_progress_runs_on_one_worker_and_outlives_it(live_team, visit, monkeypatch):
    client = visit(live_team.steward)
    address = previewed(live_team, client)
    client.post(f"{address}/confirm")
    written, may_die, import_folder = threading.Event(), threading.Event(), running.import_folder

    def import_then_die(**arguments):
        import_folder(**arguments)
        written.set()
        may_die.wait(30)
        connection.close()
        raise SystemExit

    with monkeypatch.context() as patch, ThreadPoolExecutor() as pool:
        patch.setattr(running, "import_folder", import_then_die)
        pool.submit(running.run_due)
        assert written.wait(30)
        patch.undo()
        running.run_due()
        page, meanwhile = client.get(address), statuses()
        may_die.set()
    assert "3 of 3" in words(page)
    assert 'http-equiv="refresh"' in page.text
    assert meanwhile == statuses() == []
    assert ImportJob.objects.get().attempts == 1
    with transaction.atomic():
        hold_lock("import", ImportJob.objects.get().id)  # Waits until PostgreSQL has noticed the death.
    running.run_due()
    assert statuses() == ["superseded", "accepted", "draft"]


def test_a_job_that_keeps_stopping_is_given_up(team, visit):
    client = visit(team.member)
    address = send(team, client).url
    ImportJob.objects.update(attempts=running.MAX_ATTEMPTS)
    run_imports()
    assert "It stopped 3 times" in words(client.get(address))


def test_a_zip_goes_from_the_empty_home_page_to_a_record(live_team, open_page):
    page = open_page(live_team.steward)
    page.goto(f"/w/{live_team.workspace.slug}/")
    page.get_by_role("link", name="Import existing records").click()
    page.get_by_label("A zip of the folder").set_input_files({"name": "adr.zip", "mimeType": "", "buffer": ZIP})
    page.get_by_role("button", name="Upload and preview").click()
    expect(page.get_by_text("Waiting for a worker")).to_be_visible()
    run_imports()
    page.get_by_role("button", name="Import 3 records").click()
    expect(page.get_by_role("heading", name="Importing: adr.zip")).to_be_visible()
    run_imports()
    page.get_by_role("link", name="Use streams").click()
    expect(page.get_by_text("They keep their order.")).to_be_visible()


@pytest.mark.parametrize(("who", "keep", "slug"), [("admin", "on", "ops"), ("admin", "", None), ("member", "on", None)])
def test_an_exported_record_keeps_its_subcortex_if_asked_and_allowed(team, visit, who, keep, slug):
    front = "status: draft\ncortex:\n  format: 1\n  subcortex: ops\n  type: adr\n  number: 2\n  dialect: github"
    file = ("0002-queues.md", f"---\n{front}\n---\n\n# Use queues\n\nOrders wait.\n".encode())
    for _ in range(2):
        imported(team, visit(getattr(team, who)), file, keep_subcortexes=keep)
    assert Artifact.objects.get().subcortex.slug == (slug or team.subcortex.slug)
