import os
import shutil

import pytest
from click.testing import CliRunner

from artifacts.models import Version
from cortex.accounts.models import Workspace
from cortex.assets import repair, storage
from cortex.assets.models import Blob, Projection, RemovedWorkspace
from cortex.assets.staging import stage, staging_folder
from cortex.cli.main import main
from cortex.core.history import erasing_history
from tests.assets.files import CSV, download, upload
from tests.assets.upkeep import events, path_of, projection_of, status_of
from tests.refusals import refused


@pytest.fixture(autouse=True)
def own_storage(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"


def doctor(*options, status):
    result = CliRunner().invoke(main, ["doctor", *options], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stdout


def test_changed_bytes_are_quarantined_once_and_released_when_they_are_back(team):
    asset = upload(team)
    path_of(asset).write_bytes(CSV.upper())
    repair.repair(), repair.repair()
    assert (status_of(asset), [event.subject_id for event in events("asset.quarantined")]) == (
        "quarantined",
        [asset.id],
    )
    status = repair.status_for(team.admin)
    (own,) = status["workspaces"]
    assert (status["health"], own["quarantined_assets"], own["last_repair"]["files_damaged"]) == ("warning", 1, 1)
    (other,) = repair.status_for(team.outsider)["workspaces"]
    assert (other["health"], other["quarantined_assets"]) == ("ok", 0)
    with refused("AUTHZ_TRUST_TIER_REQUIRED"):
        repair.status_for(team.steward)

    path_of(asset).write_bytes(CSV)
    repair.repair()
    assert (status_of(asset), len(events("asset.recovered"))) == ("ready", 1)
    assert repair.status_for(team.admin)["health"] == "info"


def test_bounded_runs_cover_every_file_between_them(team, monkeypatch):
    monkeypatch.setattr(repair, "MAX_PER_RUN", 2)
    for data in (b"a", b"b", b"c"):
        path_of(upload(team, data)).unlink()
    for count in (2, 3):
        assert repair.repair().total("files_checked") == 2
        assert repair.quarantined_assets().count() == count


def test_the_wrong_storage_is_not_damage_until_it_is_adopted(team, settings, tmp_path):
    asset = upload(team)
    settings.MEDIA_ROOT = tmp_path / "unmounted"
    newer = upload(team, b"newer", "newer.bin")
    with refused("SERVER_UNAVAILABLE"):
        download(team.reader, asset)
    assert "this isn't the storage" in doctor(status=1)
    assert (status_of(asset), repair.status_for(team.admin)["health"]) == ("ready", "warning")
    assert f"{asset.id} is quarantined" in doctor("--adopt-storage", status=1)
    assert status_of(newer) == "ready"


def test_files_that_were_copied_without_their_marker_are_recognised(team, settings):
    upload(team)
    shutil.rmtree(settings.MEDIA_ROOT / "workspaces")
    assert repair.repair().total("files_checked") == 1
    assert storage.is_marked(team.workspace.id)


def test_only_abandoned_temporary_files_are_cleared(team):
    folder = path_of(upload(team)).parent
    old, young = [folder / ".partial-old", staging_folder() / "old"], folder / ".partial-young"
    with stage([b"a slow upload"]) as live:
        for path in (*old, young):
            path.touch()
        for path in (*old, live.path):
            os.utime(path, (0, 0))
        assert repair.repair().temporary_files_removed == 2
        assert (live.path.exists(), young.exists()) == (True, True)


def test_the_files_of_a_removed_workspace_go_and_those_of_an_unknown_one_stay(team, settings):
    gone, kept = upload(team), upload(team.other_team)
    unknown = shutil.copytree(path_of(gone).parents[1], settings.MEDIA_ROOT / "blobs" / "ws_unknown")
    with erasing_history():
        Workspace.objects.filter(id=team.workspace.id).delete()
    assert repair.repair().removed_workspace_files == 1
    assert (path_of(gone).exists(), path_of(kept).exists(), len(list(unknown.glob("*/*")))) == (False, True, 1)
    assert not RemovedWorkspace.objects.exists()


def test_the_doctor_repairs_what_it_can_and_names_the_rest(team):
    asset, artifact = upload(team), team.artifact()
    Projection.objects.all().delete()
    assert doctor(status=0).endswith("All is well.\n")
    assert projection_of(asset).status == "ready"

    path_of(asset).unlink()
    with erasing_history():
        Version.objects.update(body_md="Changed behind our back.")
    report = doctor(status=1)
    assert f"{artifact.id}: a version doesn't match its hash." in report
    assert f"{asset.id} is quarantined: {Blob.objects.get().name} is missing" in report


def test_the_doctor_names_a_storage_that_cannot_be_used_and_the_status_learns_of_it(team, settings, tmp_path):
    asset = upload(team)
    settings.MEDIA_ROOT = tmp_path / "not a folder"
    settings.MEDIA_ROOT.touch()
    assert "The storage can't be used" in doctor(status=1)
    assert (status_of(asset), repair.status_for(team.admin)["health"]) == ("ready", "warning")
