import os
import signal
import socket
import subprocess
import sys

import pytest
from click.testing import CliRunner

from cortex.cli.main import main
from tests.runtime.server import CORTEX, PATIENCE_SECONDS

PASSING = '<testsuite><testcase name="a"/></testsuite>'
FAILING = '<testsuite><testcase name="a"/><testcase name="b"><failure message="{}"/></testcase></testsuite>'
GITLAB = {"GITLAB_CI": "true", "CI_DEFAULT_BRANCH": "main", "CI_COMMIT_SHA": "abc123"}


@pytest.fixture(scope="module")
def space(new_space):
    return new_space()


@pytest.fixture
def artifact(space):
    return space.artifact()


@pytest.fixture
def report(space, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outside_ci = dict.fromkeys(["CI", "GITHUB_ACTIONS", "GITLAB_CI", "JENKINS_URL", "TF_BUILD", "TEAMCITY_VERSION"])

    def run(artifact, *arguments, **environment):
        environment = outside_ci | space.environment() | environment
        arguments = ["report", artifact["key"], "--check", "layers", *arguments]
        return CliRunner().invoke(main, arguments, env=environment, catch_exceptions=False)

    return run


def recorded(space, artifact):
    """The observation that holds the current result, if there is one."""
    links = space.admin.artifact(artifact["id"])["evidence_links"]
    refs = [link["ref"] for link in links if link["type"] == "observation"]
    return space.admin.request("GET", f"/observations/{refs[0]}") if refs else None


def test_a_result_is_recorded_with_its_commit_and_run(space, artifact, report):
    url = "https://git.example.com/jobs/8"
    result = report(artifact, "--valid-for-days", "7", "--", "true", **GITLAB, CI_COMMIT_BRANCH="main", CI_JOB_URL=url)
    assert result.exit_code == 0
    assert recorded(space, artifact)["metadata"] == {
        "check": "layers",
        "outcome": "pass",
        "url": url,
        "commit": "abc123",
    }
    assert space.admin.request("GET", f"/artifacts/{artifact['id']}/checks")[0]["stale_at"]


@pytest.mark.parametrize(
    ("command", "status"),
    [(["sh", "-c", "exit 3"], 3), (["./missing"], 127), (["/"], 126), (["sh", "-c", "kill -9 $$"], 137)],
)
def test_a_failure_is_recorded_and_exits_as_in_a_shell(space, artifact, report, command, status):
    assert report(artifact, "--", *command).exit_code == status
    assert [reason["code"] for reason in space.admin.artifact(artifact["id"])["health"]["reasons"]] == ["check_failing"]


@pytest.mark.parametrize(("ci", "strict_status"), [({**GITLAB, "CI_COMMIT_BRANCH": "wip"}, 0), ({"CI": "true"}, 1)])
def test_ci_records_another_branch_only_when_told(space, artifact, report, ci, strict_status):
    assert report(artifact, "--strict", "--", "true", **ci).exit_code == strict_status
    assert report(artifact, "--", "false", **ci).exit_code == 1
    assert recorded(space, artifact) is None
    report(artifact, "--any-branch", "--", "true", **ci)
    assert recorded(space, artifact)


def test_a_superseded_artifact_is_a_warning_that_names_the_replacement(space, report):
    artifact = space.artifact("superseded")
    result = report(artifact, "--", "true")
    assert result.exit_code == 0
    assert f"superseded by {artifact['replacement']['key']} Stream orders to billing" in result.stderr
    assert report(artifact, "--strict", "--", "true").exit_code == 1


def test_without_cortex_the_status_is_the_commands_unless_strict(artifact, report):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        down = {"CORTEX_URL": f"http://127.0.0.1:{closed.getsockname()[1]}"}
        for environment, cause in [(down, "Cannot reach"), ({"CORTEX_TOKEN": ""}, "CORTEX_TOKEN is not set")]:
            result = report(artifact, "--", "true", **environment)
            assert (result.exit_code, f"warning: Not recorded: {cause}" in result.stderr) == (0, True)
            assert report(artifact, "--strict", "--", "true", **environment).exit_code == 1
        assert report(artifact, "--strict", "--", "sh", "-c", "exit 5", **down).exit_code == 5


def test_an_ambiguous_key_is_an_error_that_lists_the_candidates(space, report):
    first = space.artifact(type="spec")
    second = space.artifact(type="spec", subcortex_id=space.subcortex("billing")["id"])
    result = report(first, "--", "true")
    assert (result.exit_code, first["id"] in result.stderr, second["id"] in result.stderr) == (1, True, True)
    assert report(first, "--subcortex", "billing", "--", "true").exit_code == 0
    assert (recorded(space, first), recorded(space, second)["title"]) == (None, "Check passed: layers")


def test_an_unknown_key_or_a_refused_token_is_an_error(artifact, report):
    assert report({"key": "ADR-9999"}, "--", "true").exit_code == 1
    result = report(artifact, "--", "true", CORTEX_TOKEN="not-a-real-key")
    assert (result.exit_code, "not-a-real-key" in result.output) == (1, False)


@pytest.mark.parametrize("command", [[], ["--", "true"]])
def test_a_failed_test_fails_the_check(space, artifact, report, tmp_path, command):
    (tmp_path / "a.xml").write_text(PASSING)
    (tmp_path / "b.xml").write_text(FAILING.format("Too slow"))
    assert report(artifact, "--junit", "*.xml", "--junit", "a.xml", *command).exit_code == 0
    observation = recorded(space, artifact)
    assert observation["metadata"]["outcome"] == "fail"
    assert "Tests: 1 failed, 2 passed.\n\n`b`\n\n```\nToo slow\n```" in observation["summary_md"]


@pytest.mark.parametrize("reports", [["<testsuite/>"], [PASSING, "<testsuite"], []])
def test_reports_that_prove_nothing_are_not_a_pass(space, artifact, report, tmp_path, reports):
    for number, text in enumerate(reports):
        (tmp_path / f"{number}.xml").write_text(text)
    assert report(artifact, "--junit", "*.xml").exit_code == 1
    assert recorded(space, artifact) is None


def test_an_attachment_is_as_sensitive_as_the_artifact_and_a_bad_one_costs_no_result(space, report, tmp_path):
    place = {"workspace_id": space.id, "subcortex_id": space.subcortex_id}
    artifact = space.admin.create_artifact(
        title="Rotate the keys", body_md="Monthly. " * 9, sensitivity="sensitive", **place
    )
    (tmp_path / " ").write_text("The server refuses a blank name.")
    files = ["--attach", "*.log", "--attach", "missing.txt", "--attach", " "]
    result = report(artifact, *files, "--", "sh", "-c", "echo rotated > run.log", **space.environment("admin"))
    assert (result.exit_code, result.stderr.count("warning:")) == (0, 2)
    (asset_id,) = recorded(space, artifact)["asset_ids"]
    assert space.admin.read(asset_id) == b"rotated\n"
    assert space.admin.request("GET", f"/assets/{asset_id}")["sensitivity"] == "sensitive"


def test_bytes_that_are_stored_already_keep_their_file(space, report, tmp_path):
    artifact = space.admin.create_artifact(
        title="Rotate them again", body_md="Weekly. " * 9, sensitivity="sensitive", subcortex="general"
    )
    known = space.member.upload(b"Open to all", file_name="open.log")
    (tmp_path / "same.log").write_bytes(b"Open to all")
    assert report(artifact, "--attach", "same.log", "--", "true", **space.environment("admin")).exit_code == 0
    assert recorded(space, artifact)["asset_ids"] == [known["id"]]
    assert space.admin.request("GET", f"/assets/{known['id']}")["sensitivity"] == "sensitive"


def test_the_token_is_neither_printed_nor_stored(space, artifact, report, tmp_path):
    token = space.keys["agent"]
    (tmp_path / "a.xml").write_text(FAILING.format("x" * 580 + token))
    result = report(artifact, "--junit", "a.xml", "--attach", "a.xml", "--attach", token, "--", "true", token)
    observation = recorded(space, artifact)
    assert token[:16] not in result.output + observation["summary_md"]
    assert observation["asset_ids"] == []


def test_output_streams_through_and_a_cancelled_run_is_not_recorded(space, artifact):
    script = "import signal, sys; signal.signal(15, lambda *_: sys.exit(9)); print(input(), flush=True); input()"
    command = [CORTEX, "report", artifact["id"], "--check", "layers", "--", sys.executable, "-c", script]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=space.environment(), **pipes) as process:
        print("ready", file=process.stdin, flush=True)
        assert process.stdout.readline() == "ready\n"
        process.send_signal(signal.SIGTERM)
        assert process.wait(PATIENCE_SECONDS) == 9
    assert recorded(space, artifact) is None


def test_it_loads_no_django_and_makes_no_data_folder(space, artifact, tmp_path):
    environment = {**space.environment(), "HOME": str(tmp_path), "PATH": os.defpath, "PYTHONPROFILEIMPORTTIME": "1"}
    command = [CORTEX, "report", artifact["key"], "--check", "layers", "--", "echo", "hello"]
    result = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert (result.stdout, "Recorded" in result.stderr) == ("hello\n", True)
    assert ("httpx" in result.stderr, "django" in result.stderr) == (True, False)
    assert list(tmp_path.iterdir()) == []
