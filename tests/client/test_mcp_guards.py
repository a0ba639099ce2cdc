"""What can't be arranged from outside the process: a swap at just the wrong moment, or a day passing."""

import os
from datetime import UTC, datetime, timedelta

import pytest
import time_machine

from cortex.client.mcp import paths
from cortex.client.mcp.results import Refusal
from cortex.client.mcp.staging import Staging, safe_name
from cortex.client.mcp.workspace import Workspace


@pytest.fixture
def located(tmp_path):
    for name in ("project/out", "private"):
        (tmp_path / name).mkdir(parents=True)
        (tmp_path / name / "notes.txt").write_text(name)
    return paths.locate("out/notes.txt", [tmp_path / "project"])


@pytest.mark.parametrize("moment", ["after locating", "after the last look"])
@pytest.mark.parametrize("swap", ["file to link", "folder to link", "file to pipe"])
def test_what_is_swapped_in_after_the_check_is_never_read(located, tmp_path, monkeypatch, swap, moment):
    victim = located.parent if swap == "folder to link" else located

    def make_swap():
        victim.rename(tmp_path / "moved")
        if swap == "file to pipe":
            os.mkfifo(victim)
        else:
            victim.symlink_to(tmp_path / ("private" if swap == "folder to link" else "private/notes.txt"))

    def look_then_swap(name, *, look=os.stat, **options):
        facts = look(name, **options)
        if name == victim.name:
            make_swap()
        return facts

    with monkeypatch.context() as patch:
        if moment == "after locating":
            make_swap()
        else:
            patch.setattr(os, "stat", look_then_swap)
        with pytest.raises(Refusal):
            paths.open_regular(located)
    assert (tmp_path / "moved").exists()


def test_the_home_folder_and_those_above_it_are_no_default_root(tmp_path, monkeypatch):
    (tmp_path / "home/project").mkdir(parents=True)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    for folder, roots in ((".", []), ("home", []), ("home/project", [tmp_path / "home/project"])):
        monkeypatch.chdir(tmp_path / folder)
        assert paths.default_roots() == roots


def test_a_prepared_path_expires_with_its_file(tmp_path):
    staging = Staging(tmp_path)
    reserved = staging.reserve("a.txt", kind=None, mime_type=None, description=None)
    reserved.path.write_text("Late.")
    assert staging.find(reserved.path) == reserved
    with time_machine.travel(datetime.now(UTC) + timedelta(hours=25)):
        assert staging.find(reserved.path) is None
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["", " ", "..", "a/..", "out\\", "\0", "é" * 128])
def test_a_display_name_has_to_name_a_file(name):
    with pytest.raises(Refusal, match="VALIDATION_ERROR"):
        safe_name(name)


def test_a_key_for_two_workspaces_has_to_be_told_which(space):
    second = space.admin.request("POST", "/workspaces", json={"slug": f"{space.slug}-2", "name": "Second"})
    with pytest.raises(Refusal, match=f"--workspace.*{second['slug']}"):
        Workspace(space.admin).search(q="queue")
    space.artifact()
    totals = [
        Workspace(space.admin, slug).search(q="queue")["meta"]["total_count"] for slug in (space.slug, second["slug"])
    ]
    assert totals == [1, 0]
