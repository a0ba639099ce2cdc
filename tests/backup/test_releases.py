"""Every release's sample archive, through the real commands: restored, migrated to today, and read whole."""

import hashlib
import json
from types import SimpleNamespace

import httpx
import pytest

from artifacts.models import Status
from cortex.backup.archive import verified
from cortex.backup.manifest import own_version
from tests.backup.make_release import RELEASES, SECRET_KEY, text_digest
from tests.runtime.server import PATIENCE_SECONDS, cortex, query, refusal, running_server

# A migration may add rows to these, or count them anew. Name here a table that one renames or drops, too.
DERIVED = {"auth_permission", "django_content_type", "artifacts_tally"}


@pytest.fixture(scope="module", params=sorted(RELEASES.glob("*.zip")), ids=lambda path: path.stem)
def release(request, tmp_path_factory):
    path, home = request.param, tmp_path_factory.mktemp("release") / "home"
    expected = json.loads(path.with_suffix(".json").read_text())
    restored = cortex(home, "restore", path)
    assert restored.returncode == 0, restored.stderr
    with verified(path) as archive, running_server(home, "--no-jobs") as server:
        tables = [table for table in archive.manifest.tables if table.name not in DERIVED]
        counting = " UNION ALL ".join(f"SELECT '{table.name}', count(*) FROM {table.name}" for table in tables)
        counts = dict(query(home, counting))
        headers = {"Authorization": "Bearer " + cortex(home, "token", "add", expected["admin"]).stdout.strip()}
        options = {"timeout": PATIENCE_SECONDS, "trust_env": False}
        with httpx.Client(base_url=f"{server.url}/api/v2", headers=headers, **options) as api:
            yield SimpleNamespace(path=path, home=home, tables=tables, counts=counts, api=api, **expected)


def read(release, path, **query):
    return release.api.get(path, params=query).raise_for_status().json()["data"]


def test_this_version_has_a_small_archive_with_every_status():
    path = RELEASES / f"{own_version()}.zip"
    assert path.stat().st_size < 300_000
    artifacts = json.loads(path.with_suffix(".json").read_text())["artifacts"]
    assert {artifact["status"] for artifact in artifacts.values()} == set(Status.values)


def test_every_table_has_its_rows_and_the_secret_key_is_back(release):
    assert release.counts == {table.name: table.rows for table in release.tables}
    assert (release.home / "secret_key").read_text().strip() == SECRET_KEY


def test_every_version_of_every_artifact_reads_as_it_was_written(release):
    for id, artifact in release.artifacts.items():
        listed = sorted(read(release, f"/artifacts/{id}/versions"), key=lambda version: version["version"])
        assert [version["sha256"] for version in listed] == [version["sha256"] for version in artifact["versions"]]
        for number, version in enumerate(artifact["versions"], 1):
            found = read(release, f"/artifacts/{id}", version=number)
            assert text_digest(found["title"], found["summary_md"], found["body_md"]) == version["text"]
        assert read(release, f"/artifacts/{id}")["status"] == artifact["status"]
        assert read(release, f"/artifacts/{id}/history")


def test_every_comment_is_in_its_thread(release):
    threads = {comment["thread_id"] for comment in release.comments.values()}
    found = {each["id"]: each["body_md"] for id in threads for each in read(release, f"/threads/{id}/comments")}
    assert found == {id: comment["body_md"] for id, comment in release.comments.items()}


def test_every_version_of_every_file_has_its_bytes(release):
    for id, file in release.files.items():
        if file["is_trashed"]:
            release.api.post(f"/assets/{file['asset_id']}/restore").raise_for_status()
        download = release.api.get(f"/assets/{file['asset_id']}/raw", params={"version_id": id}).raise_for_status()
        assert hashlib.sha256(download.content).hexdigest() == file["sha256"]


def test_search_finds_a_restored_text(release):
    assert "An awkward sample" in [found["title"] for found in read(release, "/artifacts", q="naïve")]


def test_the_doctor_finds_nothing_wrong(release):
    result = cortex(release.home, "doctor")
    assert result.returncode == 0, result.stdout + result.stderr


def test_the_doctor_names_a_pending_migration_and_does_not_apply_it(release):
    query(release.home, "UPDATE django_migrations SET app = 'hidden' WHERE app = 'sessions'")
    result = cortex(release.home, "doctor")
    query(release.home, "UPDATE django_migrations SET app = 'sessions' WHERE app = 'hidden'")
    assert (result.returncode, "sessions.0001_initial is not applied" in result.stdout) == (1, True), result.stderr


def test_a_restore_is_refused_beside_a_running_server(release):
    assert "Cortex is running" in refusal(cortex(release.home, "restore", release.path, "--force"))
