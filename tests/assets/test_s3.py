import os

import pytest
from django.core.files.storage import default_storage
from moto.server import ThreadedMotoServer

from cortex.assets import projecting, storage
from cortex.assets.actions.collect import collect_garbage
from cortex.assets.models import Blob
from cortex.assets.repair import repair
from cortex.runtime.errors import StartupError
from cortex.runtime.integrations import file_storage
from tests.assets.files import CSV, download, upload
from tests.assets.test_collect import failed_upload
from tests.assets.upkeep import projection_of, status_of
from tests.refusals import refused
from tests.runtime.server import free_port


@pytest.fixture
def server():
    server = ThreadedMotoServer("127.0.0.1", free_port(), verbose=False)
    server.start()
    yield server
    server.stop()


@pytest.fixture
def use_bucket(server, settings, monkeypatch):
    """With keys of its own, so that boto3 looks for none anywhere else."""
    for name in [name for name in os.environ if name.startswith("AWS_") or name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    for name, value in {
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "CORTEX_S3_ENDPOINT": f"http://127.0.0.1:{server.get_host_and_port()[1]}",
        "CORTEX_S3_REGION": "us-east-1",
        "CORTEX_S3_PREFIX": "/team/cortex/",
        "CORTEX_S3_ACCESS_KEY_ID": "sample",
        "CORTEX_S3_SECRET_ACCESS_KEY": "sample",
    }.items():
        monkeypatch.setenv(name, value)

    def use(name):
        monkeypatch.setenv("CORTEX_S3_BUCKET", name)
        settings.STORAGES = {**settings.STORAGES, "default": file_storage()}
        return default_storage.bucket

    return use


def test_a_bucket_keeps_checks_mends_and_collects_files(team, use_bucket, django_capture_on_commit_callbacks):
    bucket = use_bucket("files")
    bucket.create()
    storage.require_writable()
    asset = upload(team)
    projecting.make_due()
    assert (download(team.reader, asset), projection_of(asset).status) == (CSV, "ready")

    stored = bucket.Object(f"team/cortex/{Blob.objects.get().name}")
    for damage in (lambda: stored.put(Body=CSV.upper()), stored.delete):
        damage()
        with refused("ASSET_INTEGRITY_MISMATCH"):
            download(team.reader, asset)
        upload(team)
        assert (status_of(asset), stored.get()["Body"].read()) == ("ready", CSV)

    failed_upload(team, b"orphan")
    with django_capture_on_commit_callbacks(execute=True):
        report = collect_garbage(actor=team.admin, workspace_id=team.workspace.id, dry_run=False, min_age_seconds=0)
    assert report.reclaimable_bytes == len(CSV) + len(b"orphan")
    assert [each.key for each in bucket.objects.all()] == [f"team/cortex/workspaces/{team.workspace.id}"]


def test_the_wrong_bucket_or_an_outage_is_not_damage(team, use_bucket, server):
    use_bucket("right").create()
    use_bucket("empty").create()
    use_bucket("right")
    asset = upload(team)
    for name in ("empty", "missing", "right"):
        use_bucket(name)
        if name == "right":
            server.stop()
        with refused("SERVER_UNAVAILABLE"):
            download(team.reader, asset)
        assert (len(repair().storage_faults), status_of(asset)) == (1, "ready")
    with refused("SERVER_UNAVAILABLE"):
        upload(team, b"more")
    assert (projecting.make_due(), projection_of(asset).attempts) == (0, 0)


@pytest.mark.parametrize(
    ("name", "value"),
    [("BUCKET", "s3://files"), ("PREFIX", "../up"), ("ENDPOINT", "store:9000"), ("ACCESS_KEY_ID", "alone")],
)
def test_a_bad_setting_is_named(monkeypatch, name, value):
    monkeypatch.setenv("CORTEX_S3_BUCKET", "files")
    monkeypatch.setenv(f"CORTEX_S3_{name}", value)
    with pytest.raises(StartupError, match=f"CORTEX_S3_{name}"):
        file_storage()
