"""Each part of a real `cortex serve` is killed under load. CORTEX_TEST_CRASH_ROUNDS=10 makes a longer run of it."""

import json
import os
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import psutil
import pytest
from django.conf import settings

from cortex.runtime import locks
from cortex.runtime.postgres import EmbeddedPostgres
from tests.runtime.server import cortex, query, running_server, wait_for
from tests.runtime.writers import Follower, Writer

WRITERS = 32
WRITES_BETWEEN_KILLS = 80
ROUNDS = int(os.environ.get("CORTEX_TEST_CRASH_ROUNDS", 1))

SET_UP = f"""
import json
from django.test import Client
from tests.team import Team

team, browser = Team(), Client()
browser.force_login(team.admin.principal)
shared = team.artifact("accepted")
writers = [team.person(f"writer{{number}}", 3) for number in range({WRITERS})]
print(json.dumps(dict(
    keys={{writer.id: team.key(writer) for writer in writers}},
    admin_key=team.key(team.admin),
    session=browser.cookies["sessionid"].value,
    place=dict(workspace_id=team.workspace.id, subcortex_id=team.subcortex.id),
    shared=dict(id=shared.id, thread_id=shared.thread_id, page=shared.get_absolute_url()),
)))
"""

# For each kind of write: its event, and the subjects and marks that the database holds.
KINDS = {
    "create": ("artifact.created", "SELECT artifact_id, title FROM artifacts_version WHERE number = 1"),
    "edit": ("artifact.updated", "SELECT artifact_id, summary_md FROM artifacts_version WHERE number > 1"),
    "vote": ("artifact.voted", None),
    "comment": ("comment.created", "SELECT id, body_md FROM discussions_comment"),
    "upload": ("asset.created", "SELECT asset_id, file_name FROM assets_assetversion"),
    "evidence": ("artifact.evidence_added", "SELECT artifact_id, note FROM artifacts_evidencelink"),
    "check": ("artifact.checked", "SELECT artifact_id, summary_md FROM observations_observation"),
    "accept": ("artifact.accepted", "SELECT artifact_id, notes FROM artifacts_acceptance"),
    "supersede": (
        "artifact.superseded",
        "SELECT artifact_id, reason FROM artifacts_transition WHERE move = 'supersede'",
    ),
}


class Load:
    def __init__(self, server, team):
        self.writers = [
            Writer(server.url, key, id=id, seed=seed, place=team.place, shared=team.shared)
            for seed, (id, key) in enumerate(team.keys.items())
        ]
        self.follower = Follower(server.url, team.admin_key)

    @contextmanager
    def running(self):
        """At the end each writer sees its last write through, so the database must hold just what they remember."""
        callers, stopping = [*self.writers, self.follower], threading.Event()
        with ThreadPoolExecutor(len(callers)) as pool:
            self._runs = [pool.submit(caller.run, stopping) for caller in callers]
            try:
                yield
            finally:
                stopping.set()
        self._raise_failures()
        self.follower.catch_up()
        for caller in callers:
            caller.http.close()

    def acknowledged(self):
        return [write for writer in self.writers for write in writer.acknowledged]

    def setbacks(self):
        return sum((Counter(dict(writer.setbacks)) for writer in self.writers), Counter())

    def until(self, condition, what):
        wait_for(lambda: self._raise_failures() or condition(), what)

    def go_on(self):
        goal = len(self.acknowledged()) + WRITES_BETWEEN_KILLS
        self.until(lambda: len(self.acknowledged()) >= goal, "more writes")

    def _raise_failures(self):
        for run in self._runs:
            if run.done():
                run.result()


def kill(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def kill_database(server, load, team):
    """Returns the answers that readers got while it was down."""
    postgres, refused = server.child("bin/postgres"), load.setbacks()["503"]
    with locks.hold(server.home / "run/control.lock"):  # Keeps the supervisor from starting it again just yet.
        kill([postgres, *postgres.children()])
        wait_for(lambda: not EmbeddedPostgres(server.home).is_alive(), "PostgreSQL to die")
        answers = read_everything(server, team)
        load.until(lambda: load.setbacks()["503"] >= refused + WRITERS, "the writers to be refused")
    return answers


def read_everything(server, team):
    headers = {"Authorization": f"Bearer {team.admin_key}", "Cookie": f"sessionid={team.session}"}
    paths = ["/readyz", "/api/v2/artifacts", f"/api/v2/artifacts/{team.shared['id']}", team.shared["page"]]
    return {path: server.get(path, headers=headers).status_code for path in paths}


def jobs_have_caught_up(home):
    (last,) = query(home, "SELECT count(*) FROM events_event")
    positions = query(home, "SELECT position FROM events_reader WHERE name <> 'positions'")
    return set(positions) == {last} and not query(home, "SELECT FROM assets_projection WHERE status = 'pending'")


@pytest.fixture(scope="module")
def after(new_home):
    """The same server, still running, after the crashes."""
    home = new_home()
    with running_server(home, "--workers", 2, CORTEX_RATE_LIMITS=",".join(["1000000"] * 5)) as server:
        made = cortex(home, "manage", "shell", "-v0", "-c", SET_UP, PYTHONPATH=str(settings.RESOURCES))
        assert made.returncode == 0, made.stderr
        team = SimpleNamespace(**json.loads(made.stdout))
        load, while_down = Load(server, team), []
        with load.running():
            load.go_on()
            for _ in range(ROUNDS):
                kill(server.child("runtime.web").children())
                load.go_on()
                while_down.append(kill_database(server, load, team))
                load.go_on()
                kill([wait_for(lambda: server.child("runtime.jobs"), "a job runner")])
                load.go_on()
            load.until(lambda: {kind for kind, _, _ in load.acknowledged()} == set(KINDS), "every kind of write")
        wait_for(lambda: jobs_have_caught_up(home), "the new job runner to work through the log")
        print(f"{len(load.acknowledged())} writes acknowledged; on the way: {dict(load.setbacks())}")
        yield SimpleNamespace(home=home, server=server, team=team, load=load, while_down=while_down)


def test_every_acknowledged_write_is_there_exactly_once(after):
    for kind, (_, sql) in KINDS.items():
        if sql:
            stored = [(subject, mark) for subject, mark in query(after.home, sql) if mark.startswith("Write ")]
            written = [(subject, mark) for each, subject, mark in after.load.acknowledged() if each == kind]
            assert sorted(stored) == sorted(written), kind
    votes = {writer.id: writer.vote for writer in after.load.writers if writer.vote}
    assert sorted(query(after.home, "SELECT principal_id, value FROM artifacts_vote")) == sorted(votes.items())


def test_the_log_has_one_event_for_each_write_and_no_other(after):
    types = {event for event, _ in KINDS.values()}
    events = query(after.home, "SELECT actor_id, type, subject_id FROM events_event")
    for writer in after.load.writers:
        logged = [(type, subject) for actor_id, type, subject in events if actor_id == writer.id and type in types]
        assert sorted(logged) == sorted((KINDS[kind][0], subject) for kind, subject, _ in writer.acknowledged)


def test_a_reader_of_the_feed_gets_every_event_once_and_in_order(after):
    events = query(after.home, "SELECT position, id, workspace_id FROM events_event ORDER BY position")
    assert [position for position, _, _ in events] == list(range(1, len(events) + 1))
    assert after.load.follower.seen == [id for _, id, workspace_id in events if workspace_id]


def test_every_invariant_holds_and_every_file_is_whole(after):
    result = cortex(after.home, "doctor")
    uploads = sum(kind == "upload" for kind, _, _ in after.load.acknowledged())
    assert result.returncode == 0, result.stdout + result.stderr
    assert f"Files checked: {uploads:,}\n" in result.stdout


def test_requests_get_a_503_while_the_database_is_down_and_service_returns(after):
    assert {status for answers in after.while_down for status in answers.values()} == {503}
    assert set(read_everything(after.server, after.team).values()) == {200}


def test_the_database_flushes_a_commit_to_disk_before_it_answers(after):
    # SIGKILL leaves the kernel's cache, so only the settings can speak for a power cut.
    for setting in ("fsync", "synchronous_commit", "full_page_writes"):
        assert query(after.home, f"SHOW {setting}") == [("on",)]
