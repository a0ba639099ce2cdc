"""The file store's upkeep, in real processes."""

import hashlib
import signal

from tests.runtime.server import cortex, query, running_server, wait_for

# Stores a file and dies while deleting it: before the commit, or between the commit and the removal of its bytes.
SCRIPT = """
import os, signal
from django.db import transaction
from cortex.accounts.actor import Actor
from cortex.accounts.models import Workspace
from cortex.assets.actions.delete import delete_asset
from cortex.assets.actions.store import store_asset
from cortex.assets.description import Description
from cortex.assets.disk import DurableDisk
from cortex.assets.staging import stage

actor = Actor.system()
workspace, _ = Workspace.objects.get_or_create(slug="files", name="Files")
with stage([b"{name}"]) as content:
    description = Description("{name}.txt")
    asset = store_asset(actor=actor, workspace_id=workspace.id, description=description, content=content).asset

def die(*_):
    os.kill(os.getpid(), signal.SIGKILL)

if "{name}" == "committed":
    DurableDisk.delete = die
with transaction.atomic():
    delete_asset(actor=actor, asset_id=asset.id)
    if "{name}" == "uncommitted":
        die()
"""


def test_a_delete_that_is_killed_happens_whole_or_not_at_all_and_the_server_tidies_up(new_home):
    home = new_home()

    def stored():
        return sorted(path.read_text() for path in home.glob("files/blobs/*/*/*"))

    with running_server(home, "--no-jobs"):
        for name in ("uncommitted", "committed"):
            result = cortex(home, "manage", "shell", "--no-imports", "-c", SCRIPT.format(name=name))
            assert result.returncode == -signal.SIGKILL, result.stderr
        assert query(home, "SELECT file_name FROM assets_assetversion") == [("uncommitted.txt",)]
        assert query(home, "SELECT count(*) FROM assets_asset UNION ALL SELECT count(*) FROM assets_tombstone") == [
            (1,),
            (1,),
        ]
        assert stored() == ["committed", "uncommitted"]

    with running_server(home):
        wait_for(lambda: query(home, "SELECT status FROM assets_projection") == [("ready",)], "the projection")
        wait_for(lambda: query(home, "SELECT 1 FROM assets_repairsummary WHERE files_checked > 0"), "the repair")
        assert stored() == ["uncommitted"]
        assert query(home, "SELECT sha256 FROM assets_blob") == [(hashlib.sha256(b"uncommitted").hexdigest(),)]
