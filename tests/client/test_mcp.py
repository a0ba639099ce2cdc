"""All tests share one workspace and one `cortex mcp`, so each searches for words of its own."""

import base64
import hashlib
import json
import os
import socket
import subprocess
import sys
from io import BytesIO
from pathlib import Path

import pytest
from PIL import Image

from tests.client import errands
from tests.client.agent import configuration, examples, running_agent
from tests.client.conftest import BODY, LINK
from tests.runtime.server import wait_for

STANDING = {"id", "key", "status", "in_force", "accepted_version", "health", "replacement"}


@pytest.fixture(scope="module")
def space(new_space):
    return new_space()


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mcp") / "project"
    folder.mkdir()
    return folder


@pytest.fixture(scope="module")
def agent(space, project):
    # The admin's key, so that nothing here is refused only because the key is weak.
    with running_agent(configuration("json", space.url, space.keys["admin"]), project) as running:
        yield running


def test_the_tools_that_only_read_say_so_and_none_accepts(agent):
    tools = {tool.name: tool.annotations.read_only_hint for tool in agent.tools()}
    assert tools == {
        **dict.fromkeys(["canon_search", "canon_in_force", "canon_read", "artifact_read"], True),
        **dict.fromkeys(["canon_propose", "canon_propose_revision", "canon_comment", "canon_add_evidence"], False),
        **dict.fromkeys(["artifact_prepare", "artifact_register"], False),
    }
    refusal = agent.refusal("canon_propose", title="Accept myself at once", body_md=BODY, status="accepted")
    assert refusal.startswith("VALIDATION_ERROR: canon_propose has no status.")


def test_only_accepted_text_is_in_force_and_all_else_has_a_warning(agent, space):
    states = ["draft", "proposed", "accepted", "deprecated", "superseded"]
    made = {space.artifact(state, title="Adopt the zeppelin")["id"]: state for state in states}
    hits = agent.call("canon_search", query="zeppelin")["results"]
    assert {hit["id"]: hit["status"] for hit in hits} == made
    for result in hits + [agent.call("canon_read", artifact=id) for id in made]:
        assert result.keys() >= STANDING
        assert result["in_force"] == (made[result["id"]] == "accepted") == ("warning" not in result)
    assert [hit["status"] for hit in agent.call("canon_in_force", topic="zeppelin")["results"]] == ["accepted"]


def test_a_question_that_finds_nothing_does_not_pass_for_an_empty_canon(agent, space):
    space.artifact(title="Moor the gondola at night")
    assert "one word" in agent.call("canon_in_force", topic="how do we handle a gondola?")["hint"]
    for topic in ("moor gondola", "catamaran"):
        assert "hint" not in agent.call("canon_in_force", topic=topic)


def test_retired_text_names_the_end_of_its_chain(agent, space):
    first = space.artifact(title="Send invoices by pigeon")
    second = space.artifact(title="Send invoices by fax", supersedes_id=first["id"])
    last = space.artifact(title="Send invoices by mail", supersedes_id=second["id"])
    topic = agent.call("canon_in_force", topic="pigeon")
    assert topic["results"] == []
    assert topic["retired"][0].keys() == json.loads(examples("json")[1]).keys()
    for result in (
        topic["retired"][0],
        agent.call("canon_search", query="pigeon")["results"][0],
        agent.call("canon_read", artifact=first["key"]),
        agent.call("canon_comment", artifact=first["key"], body_md="Why did this go?"),
    ):
        assert result["replacement"] == {"id": last["id"], "key": last["key"], "status": "accepted"}
        assert result["warning"] == f"NOT IN FORCE. Read its replacement, {last['key']}."
    assert "retired" not in agent.call("canon_in_force", topic="invoices")
    assert agent.code("canon_add_evidence", artifact=first["key"], evidence=[LINK]) == "BIZ_ARTIFACT_SUPERSEDED"
    space.steward.request("POST", f"/artifacts/{last['id']}/deprecate")
    assert "not in force either" in agent.call("canon_read", artifact=first["key"])["warning"]


def test_a_pending_revision_never_passes_for_the_accepted_text(agent, space):
    key = space.artifact(title="Travel by tandem")["key"]
    change = {"title": "Travel by submarine", "edits": [{"old": "a queue", "new": "a periscope"}]}
    revised = agent.call("canon_propose_revision", artifact=key, expected_version=1, **change)
    assert (revised["version"], revised["accepted_version"], revised["in_force"]) == (2, 1, False)

    read = agent.call("canon_read", artifact=key)
    assert (read["title"], read["body_md"]) == ("Travel by tandem", BODY)
    assert (read["in_force"], read["pending_revision"]) == (True, 2)
    pending = agent.call("canon_read", artifact=key, version=2)
    assert (pending["in_force"], pending["body_md"]) == (False, BODY.replace("a queue", "a periscope"))
    (hit,) = agent.call("canon_in_force", topic="periscope")["results"]
    assert (hit["title"], hit["pending_revision"], "snippet" in hit) == ("Travel by tandem", 2, False)
    assert "periscope" in hit["unaccepted_snippet"]

    comment = agent.call("canon_comment", artifact=key, body_md="Which one?", quote="a queue")
    assert space.member.request("GET", f"/comments/{comment['comment_id']}")["quote_version"] == 1
    assert agent.code("canon_propose_revision", artifact=key, expected_version=1, **change) == "CONFLICT_VERSION"
    for old in ("a queue", "##"):
        edits = [{"old": old, "new": ""}]
        assert "not once" in agent.refusal("canon_propose_revision", artifact=key, expected_version=2, edits=edits)


def test_a_failing_check_shows_in_the_health(agent, space):
    id = space.artifact()["id"]
    space.member.report_check(id, "no-orm-in-views", "fail")
    read = agent.call("canon_read", artifact=id)
    assert (read["in_force"], read["health"]) == (True, "attention")
    assert "no-orm-in-views" in read["health_reasons"][0]


def test_a_long_body_comes_in_pages_of_one_version(agent, space):
    made = space.artifact(body_md="Größe 数据库. " * 2500 + "End.")
    pages = [agent.call("canon_read", artifact=made["key"])]
    while offset := pages[-1]["next_offset"]:
        pages.append(agent.call("canon_read", artifact=made["key"], version=1, offset=offset))
    assert [page["in_force"] for page in pages] == [True] * 3
    assert "".join(page["body_md"] for page in pages) == made["body_md"]
    assert agent.code("canon_read", artifact=made["key"], offset=5) == "VALIDATION_ERROR"
    assert agent.code("canon_read", artifact=made["key"], version=1, offset=10**6) == "VALIDATION_ERROR"


def test_a_list_is_paged(agent, space):
    made = {space.artifact("draft", title="Paint the lighthouse", body_md=BODY * 50)["id"] for _ in range(3)}
    first = agent.call("canon_search", query="lighthouse", limit=2)
    second = agent.call("canon_search", query="lighthouse", limit=2, cursor=first["next_cursor"])
    assert {hit["id"] for hit in first["results"] + second["results"]} == made
    assert (first["total"], "next_cursor" in second) == (3, False)
    assert agent.call("canon_search", query="lihgthouse")["did_you_mean"] == "lighthouse"


def test_results_are_compact(agent, space):
    id = space.artifact(title="Dredge the harbour each spring", body_md=BODY * 30 + "The harbour silts up.")["id"]
    row, read = agent.text("canon_in_force", topic="harbour"), agent.text("canon_read", artifact=id)
    tools = json.dumps([tool.model_dump(by_alias=True, exclude_none=True) for tool in agent.tools()])
    api_row = space.member.send("GET", "/artifacts", params={"q": "harbour"}).text
    extra = len(read) - len(json.dumps(json.loads(read)["body_md"]))
    print(f"One row: {len(row)} (API: {len(api_row)}). A read, beyond its body: {extra}. Tools: {len(tools)}.")
    assert len(row) < 600
    assert extra < 700


def test_a_proposal_waits_for_a_steward(agent, space):
    old, cited = space.artifact(), space.artifact()
    links = [{"type": "artifact", "ref": cited["key"]}]
    made = agent.call("canon_propose", title="Bill once a day", body_md=BODY, evidence=links, supersedes=old["key"])
    assert (made["status"], made["in_force"], made["accepted_version"]) == ("proposed", False, None)
    added = agent.call("canon_add_evidence", artifact=made["key"], evidence=[LINK, *links])
    assert (added["added"], added["evidence_count"], added["status"]) == (1, 2, "proposed")
    assert agent.call("canon_read", artifact=old["key"])["in_force"]
    space.steward.request("POST", f"/artifacts/{made['id']}/accept")
    assert agent.call("canon_read", artifact=old["key"])["replacement"]["id"] == made["id"]


def test_a_refusal_is_a_tool_error_with_its_code(agent, space):
    assert agent.code("canon_read", artifact="ADR-9999") == "RESOURCE_NOT_FOUND"
    assert agent.code("canon_read", artifact="../me") == "RESOURCE_NOT_FOUND"
    assert agent.refusal("canon_propose", title="Short", body_md=BODY).startswith("VALIDATION_ERROR: title")
    too_many = agent.refusal("canon_search", query="queue", limit=51)
    assert too_many == "VALIDATION_ERROR: limit: Input should be less than or equal to 50."
    assert agent.refusal("canon_read") == "VALIDATION_ERROR: artifact: Field required."
    change = {"artifact": space.artifact("draft")["id"], "expected_version": 1, "title": "A better title"}
    assert agent.code("canon_propose_revision", **change) == "CONFLICT_STATE_TRANSITION"


def test_a_prepared_file_is_registered_once_and_becomes_evidence(agent, space):
    prepared = agent.call("artifact_prepare", displayName="../../run.csv", kind="dataset", description="Latencies")
    path, content = Path(prepared["outputPath"]), b"route,p95\n/orders,41\n"
    assert (path.name, str(path.parent), path.exists()) == ("run.csv", prepared["outputDir"], False)
    assert agent.code("artifact_register", path=str(path)) == "FILE_NOT_FOUND"
    path.write_bytes(content)
    file = agent.call("artifact_register", path=str(path), preparedOutputPath=str(path))
    assert (file["displayName"], file["mimeType"], file["sizeBytes"]) == ("run.csv", "text/csv", len(content))
    assert file["sha256"] == hashlib.sha256(content).hexdigest()
    asset = space.member.request("GET", f"/assets/{file['artifactId']}")
    assert (asset["category"], asset["metadata"]) == ("dataset", {"description": "Latencies"})
    assert [row["binding_kind"] for row in space.member.pages(f"/assets/{asset['id']}/bindings")] == ["agent_output"]
    assert agent.code("artifact_register", path=str(path)) == "NOT_IN_STAGING"

    key = space.artifact()["key"]
    agent.call("canon_add_evidence", artifact=key, evidence=[{"type": "asset", "ref": file["artifactId"]}])
    link = agent.call("canon_read", artifact=key)["evidence"][-1]
    assert agent.call("artifact_read", artifactId=link["ref"], versionId=link["version_id"])["text"] == content.decode()


def test_only_a_regular_file_within_the_roots_is_stored(agent, space, project, monkeypatch):
    outside = project.with_name("project-private")
    outside.mkdir()
    (outside / "notes.txt").write_text("Not for the team.")
    (project / "file-link").symlink_to(outside / "notes.txt")
    (project / "folder-link").symlink_to(outside)
    (project / "loop").symlink_to("loop")
    os.mkfifo(project / "pipe")
    monkeypatch.chdir(project)  # A socket's path has to be short.
    with socket.socket(socket.AF_UNIX) as own:
        own.bind("socket")
    with (project / "huge").open("wb") as huge:
        huge.truncate(2**40)
    staged = Path(agent.call("artifact_prepare", displayName="notes.txt")["outputPath"])
    staged.symlink_to(outside / "notes.txt")
    paths = {
        "PATH_OUTSIDE_ROOTS": [outside / "notes.txt", outside / "missing", "../project-private/notes.txt"],
        "SYMLINK_ESCAPE": ["file-link", "folder-link/notes.txt", "folder-link/..", "loop", "loop/x", staged],
        "NOT_A_REGULAR_FILE": ["pipe", "socket", "."],
        "FILE_NOT_FOUND": ["missing", "pipe/x"],
        "FILE_UNREADABLE": ["x" * 300 + "/notes.txt"],
        "VALIDATION_ERROR": ["a\0b"],
        "CONTENT_TOO_LARGE": ["huge"],
    }
    before = list(space.admin.pages("/assets"))
    expected = {str(path): code for code, group in paths.items() for path in group}
    assert {path: agent.code("artifact_register", path=path) for path in expected} == expected
    assert list(space.admin.pages("/assets")) == before

    (project / "kept.txt").write_text("For the team.")
    (project / "inner-link").symlink_to("kept.txt")
    assert agent.call("artifact_register", path="inner-link")["sizeBytes"] == 13
    assert (project / "kept.txt").exists()


def test_text_is_paged_without_cutting_a_character(agent, space):
    text = "a数据库 größe\n" * 3
    id = space.member.upload(text.encode(), file_name="notes.txt")["id"]
    pages = [agent.call("artifact_read", artifactId=id, maxBytes=14)]
    while offset := pages[-1]["nextOffset"]:
        pages.append(agent.call("artifact_read", artifactId=id, maxBytes=14, offset=offset))
    assert len(pages) > 3
    assert "".join(page["text"] for page in pages) == text
    assert agent.code("artifact_read", artifactId=id, offset=10**6) == "VALIDATION_ERROR"
    assert agent.code("artifact_read", artifactId=id, projectionKind="thumbnail") == "RESOURCE_NOT_FOUND"
    assert agent.code("artifact_read", artifactId=id, projectionKind="plain_text") == "PROJECTION_NOT_READY"


def test_an_earlier_version_of_a_file_says_that_there_is_a_newer_one(agent, space):
    old, new = (space.member.upload(text, file_name="log.txt", external_id="log") for text in (b"one", b"two"))
    read = agent.call("artifact_read", artifactId=old["id"], versionId=old["version_id"])
    assert (read["text"], read["currentVersionId"]) == ("one", new["version_id"])
    assert agent.code("artifact_read", artifactId=old["id"], versionId="none") == "RESOURCE_NOT_FOUND"


def test_a_picture_comes_as_an_image_and_other_bytes_as_an_attachment(agent, space):
    Image.new("RGB", (8, 8), "teal").save(picture := BytesIO(), "PNG")
    png = space.member.upload(picture.getvalue(), file_name="chart.png")
    _, image = agent.result("artifact_read", artifactId=png["id"]).content
    assert (image.mime_type, base64.b64decode(image.data)) == ("image/png", picture.getvalue())
    dump = space.member.upload(bytes(range(256)), file_name="dump.bin")
    facts, attachment = agent.result("artifact_read", artifactId=dump["id"], offset=200, maxBytes=10).content
    assert base64.b64decode(attachment.resource.blob) == bytes(range(200, 210))
    assert json.loads(facts.text)["nextOffset"] == 210


def test_a_file_is_read_as_its_extracted_text_once_there_is_one(agent, space, backstage):
    asset = space.member.upload("Größe\r\n".encode("utf-16"), file_name="sizes.txt")
    backstage(errands.project, asset["id"])
    read = agent.call("artifact_read", artifactId=asset["id"])
    assert (read["projectionKind"], read["text"]) == ("plain_text", "Größe\n")


def test_a_readers_key_cannot_write_roots_replace_the_working_folder_and_staging_ends_with_the_process(space, tmp_path):
    hidden = space.admin.create_artifact(title="Acquire a rival", body_md=BODY, sensitivity="sensitive")
    for name in ("first/a.txt", "second/b.txt", "c.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(name)
    (tmp_path / "link").symlink_to("second")
    config = configuration("toml", space.url, space.keys["reader"])
    config["args"] += ["--root", "first", "--root", "link"]
    with running_agent(config, tmp_path, mode="legacy") as reader:
        assert reader.code("canon_propose", title="Bill once a day", body_md=BODY) == "AUTHZ_TRUST_TIER_REQUIRED"
        assert reader.code("canon_read", artifact=hidden["id"]) == "AUTHZ_SENSITIVITY_CLEARANCE"
        assert reader.call("canon_search", query="rival")["results"] == []
        for allowed in ("a.txt", tmp_path / "second/b.txt", tmp_path / "link/b.txt"):  # It gets as far as the server.
            assert reader.code("artifact_register", path=str(allowed)) == "AUTHZ_TRUST_TIER_REQUIRED"
        assert reader.code("artifact_register", path=str(tmp_path / "c.txt")) == "PATH_OUTSIDE_ROOTS"
        staging = Path(reader.call("artifact_prepare", displayName="a.txt")["outputDir"]).parent
    wait_for(lambda: not staging.exists(), "the staging folder to go")


@pytest.mark.parametrize(
    ("missing", "message"),
    [(["mcp"], "This needs the mcp extra: run `pip install"), (["django"], "CORTEX_URL is not set.")],
)
def test_it_needs_no_django_and_says_in_one_line_what_it_lacks(missing, message):
    script = (
        f"import sys; sys.modules.update(dict.fromkeys({missing})); from cortex.cli.main import main; main(['mcp'])"
    )
    done = subprocess.run([sys.executable, "-c", script], env={}, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert message in done.stderr
