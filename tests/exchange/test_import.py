import json
import shutil
from datetime import date

import pytest
from click.testing import CliRunner
from django.db import connection
from django.test.utils import CaptureQueriesContext

from artifacts.actions import moves
from artifacts.actions.edit import update_artifact
from artifacts.actions.revisions import decline_revision
from artifacts.actions.supersede import reinstate
from artifacts.invariants import violations
from artifacts.models import Artifact, Citation, Version
from cortex.accounts.models import Workspace
from cortex.cli.main import main
from cortex.core.errors import DomainError
from cortex.events.models import Event
from cortex.exchange.importing import import_folder
from cortex.exchange.reading.folder import read_folder
from tests.exchange.folders import adr, write

pytestmark = pytest.mark.django_db

FIRST, OLD, NEW = "0001-record-decisions.md", "0002-queues.md", "0005-streams.md"
FILES = {
    FIRST: adr("Record decisions", more="\nSee [streams](0005-streams.md#context).\n"),
    OLD: adr(status="Superseded by 0005"),
    NEW: adr("Use streams", date="2023-06-01"),
}


@pytest.fixture
def folder(tmp_path):
    return write(tmp_path / "adr", FILES)


def command(folder, *options):
    result = CliRunner().invoke(main, ["import", str(folder), "--workspace", "acme", *options], catch_exceptions=False)
    connection.check_constraints()  # those that wait for a commit
    return result


def run(folder, *options):
    return {row["file"]: row for row in json.loads(command(folder, "--json", *options).stdout)["records"]}


def actions(rows):
    return [row["action"] for row in rows.values()]


def stored(row):
    return Artifact.objects.get(id=row["id"])


def test_the_report_has_a_row_for_every_file(folder):
    write(folder, {"README.md": "# Decisions", "broken.md": b"\0\0\0\1"})
    result = command(folder, "--json")
    report = json.loads(result.stdout)
    assert report["records"][1] == {
        "file": OLD,
        "id": Artifact.objects.get(number=2).id,
        "action": "created",
        "title": "Use queues",
        "number": 2,
        "status": "superseded",
        "source_status": "Superseded by 0005",
        "date": "2021-03-04",
        "superseded_by_file": NEW,
        "warnings": [],
    }
    assert report["skipped"] == [{"file": "README.md", "reason": "an index, not a record"}]
    assert [item["file"] for item in report["failed"]] == ["broken.md"]
    assert (result.exit_code, Artifact.objects.count()) == (1, 3)


def test_the_summary_counts_and_passes_no_escape_sequence_on(folder):
    result = command(write(folder, {"0009-x.md": adr("Use \x1b]0;title\x07 colours")}))
    assert "4 records in acme/general: 4 created. 0 warnings, 0 skipped, 0 failed." in result.stdout
    assert ("\x1b" in result.stdout, result.exit_code) == (False, 0)


def test_an_imported_acceptance_rests_on_its_file_and_is_credited_to_nobody(folder):
    artifact = stored(run(folder)[NEW])
    assert (artifact.acceptance.is_imported, artifact.acceptance.accepted_by) == (True, None)
    observation = artifact.evidence.get().cited_observation
    assert (observation.title, observation.artifact_id) == (f"Imported from {NEW}", artifact.id)
    assert artifact.acceptance.evidence == [{"type": "observation", "ref": observation.id}]
    assert artifact.decided_on == artifact.acceptance.accepted_at.date() == date(2023, 6, 1)


def test_history_shows_a_record_in_force_until_its_successors_date(folder, team):
    rows = run(folder)
    old = stored(rows[OLD])
    assert old.superseded_by_id == rows[NEW]["id"]
    assert [(step.move, step.to_status, step.occurred_at.date()) for step in old.transitions.order_by("id")] == [
        ("import", "accepted", date(2021, 3, 4)),
        ("import", "superseded", date(2023, 6, 1)),
    ]
    assert reinstate(actor=team.steward, artifact_id=old.id).status == "accepted"


@pytest.mark.parametrize(
    ("written", "status", "resolution"),
    [("Rejected", "deprecated", "rejected"), ("Superseded by 9", "superseded", ""), ("TBD", "draft", "")],
)
def test_other_statuses_come_without_an_acceptance(tmp_path, written, status, resolution):
    artifact = stored(run(write(tmp_path, {OLD: adr(status=written)}))[OLD])
    assert (artifact.status, artifact.resolution, artifact.acceptance) == (status, resolution, None)


def test_links_between_records_reach_the_artifact_and_count_as_citations(folder):
    rows = run(folder)
    first = stored(rows[FIRST])
    assert (first.version, f"(/artifacts/{rows[NEW]['id']}#context)" in first.latest_version.body_md) == (1, True)
    assert list(Citation.objects.values_list("source_id", "target_id")) == [(first.id, rows[NEW]["id"])]


def test_every_event_about_content_says_that_it_was_imported(folder, team):
    run(folder)
    run(write(folder, {NEW: adr("Use more streams", status="Deprecated")}), "--trust-source")
    assert {event.data.get("imported") for event in Event.objects.all()} == {True}


def test_short_text_is_taken_and_overlong_text_fails_by_name(tmp_path):
    files = {"go.md": "# Go\n[a](long.md) [b](deep.md)", "long.md": "word " * 20_001, "deep.md": "<div>" * 200}
    report = json.loads(command(write(tmp_path, files), "--json").stdout)
    assert [item["file"] for item in report["failed"]] == ["deep.md", "long.md"]
    assert (Version.objects.get().title, Version.objects.get().body_md) == ("Go", "[a](long.md) [b](deep.md)")


def test_a_taken_number_is_replaced_without_displacing_another(folder, team):
    team.artifact()
    rows = run(write(folder, {"0006-x.md": adr(), "undated.md": "# Y"}))
    assert [row["number"] for row in rows.values()] == [8, 2, 5, 6, None]
    assert rows[FIRST]["warnings"] == ["Number 1 is taken, so it is ADR-0008."]


def test_records_go_to_the_named_owner_else_an_admin_else_the_system(folder, team):
    assert stored(run(folder)[NEW]).owner.kind == "system"
    admin, member = team.admin, team.member
    assert stored(run(folder, "--subcortex", "a")[NEW]).owner_id == admin.id
    assert stored(run(folder, "--subcortex", "b", "--owner", "member")[NEW]).owner_id == member.id


@pytest.mark.parametrize(
    ("options", "cause"), [(["--owner", "nobody"], "not a member"), (["--subcortex", "a b"], "slug")]
)
def test_a_bad_option_gets_one_line_and_leaves_nothing(folder, options, cause):
    result = command(folder, *options)
    assert (result.exit_code, cause in result.stderr, result.stderr.count("\n")) == (1, True, 1)
    assert not Workspace.objects.exists()


def test_a_dry_run_gives_the_same_report_and_writes_nothing(folder):
    preview = run(folder, "--dry-run")
    assert (Workspace.objects.count(), Event.objects.count()) == (0, 0)
    assert preview == {file: {**row, "id": None} for file, row in run(folder).items()}


def test_only_a_steward_imports_what_is_in_force(folder, team):
    reading = read_folder(write(folder, {"0009-idea.md": adr(status="Proposed")}))
    report = import_folder(actor=team.member, subcortex_id=team.subcortex.id, reading=reading)
    assert ([row.file for row in report.records], len(report.failed)) == (["0009-idea.md"], 3)
    with pytest.raises(DomainError, match="No such subcortex"):
        import_folder(actor=team.outsider, subcortex_id=team.subcortex.id, reading=reading)


def test_importing_again_changes_nothing_from_anywhere(folder, tmp_path, monkeypatch):
    run(folder)
    before = (list(Artifact.objects.order_by("id").values()), Event.objects.count())
    monkeypatch.chdir(folder)
    write(folder, {NEW: FILES[NEW].replace("\n", "\r\n")})
    for path in (".", folder / OLD, tmp_path, folder):
        assert set(actions(run(path, "--trust-source"))) == {"unchanged"}
    assert actions(run(shutil.copytree(folder, tmp_path / "clone"))) == ["unchanged"] * 3
    assert actions(run((tmp_path / "clone").rename(tmp_path / "moved"))) == ["unchanged"] * 3
    assert (list(Artifact.objects.order_by("id").values()), Event.objects.count()) == before


@pytest.mark.parametrize("first", [FILES[FIRST], adr("Record decisions", date="2024-01-01")])
def test_another_folder_with_the_same_file_names_stays_distinct(folder, tmp_path, first):
    run(folder)
    other = write(tmp_path / "other", {FIRST: first, OLD: adr("Use other queues")})
    assert actions(run(other)) == ["created"] * 2
    assert actions(run(folder)) + actions(run(other)) == ["unchanged"] * 5


@pytest.mark.parametrize(("more", "action"), [("", "unchanged"), ("\nMore.\n", "updated")])
def test_a_renamed_file_is_recognised(folder, more, action):
    id = run(folder)[FIRST]["id"]
    (folder / FIRST).unlink()
    row = run(write(folder, {"0001-adrs.md": FILES[FIRST] + more}))["0001-adrs.md"]
    assert (row["id"], row["action"]) == (id, action)


def test_changed_accepted_text_waits_for_review_unless_the_source_is_trusted(folder):
    run(folder)
    write(folder, {NEW: FILES[NEW] + "\nMore.\n"})
    artifact = stored(run(folder)[NEW])
    assert (artifact.version, artifact.acceptance.version, artifact.has_pending_revision) == (2, 1, True)
    assert run(folder)[NEW]["action"] == "unchanged"
    artifact = stored(run(folder, "--trust-source")[NEW])
    assert (artifact.version, artifact.acceptance.version, artifact.has_pending_revision) == (2, 2, False)


def test_a_declined_revision_returns_only_when_the_file_changes_again(folder, team):
    run(folder)
    id = run(write(folder, {NEW: FILES[NEW] + "\nMore.\n"}))[NEW]["id"]
    decline_revision(actor=team.steward, artifact_id=id)
    assert run(folder)[NEW]["action"] == "unchanged"
    assert stored(run(write(folder, {NEW: FILES[NEW] + "\nBetter.\n"}))[NEW]).has_pending_revision


def test_a_changed_status_is_only_reported_unless_the_source_is_trusted(folder):
    run(folder)
    write(folder, {NEW: adr("Use streams", "Superseded by 7", "2023-06-01"), "0007-logs.md": adr("Use logs")})
    row = run(folder)[NEW]
    assert (row["action"], row["status"], stored(row).version) == ("unchanged", "accepted", 1)
    assert "--trust-source" in row["warnings"][0]
    rows = run(folder, "--trust-source")
    assert (rows[NEW]["action"], stored(rows[NEW]).superseded_by_id) == ("updated", rows["0007-logs.md"]["id"])


@pytest.mark.parametrize("options", [[], ["--trust-source"]])
def test_a_record_changed_on_both_sides_is_reported_and_kept(tmp_path, team, options):
    admin = team.admin
    id = run(write(tmp_path, {OLD: adr(status="Proposed")}))[OLD]["id"]
    update_artifact(actor=admin, artifact_id=id, title="Edited in Cortex")
    row = run(write(tmp_path, {OLD: adr("Edited in the file")}), *options)[OLD]
    assert (row["action"], row["status"], stored(row).title) == ("unchanged", "proposed", "Edited in Cortex")
    assert "Nothing was overwritten" in row["warnings"][0]


def test_what_changed_only_in_cortex_stays(folder, team):
    id = run(folder)[NEW]["id"]
    update_artifact(actor=team.admin, artifact_id=id, tags=["ours"])
    moves.deprecate(actor=team.steward, artifact_id=id)
    row = run(write(folder, {NEW: FILES[NEW] + "\nMore.\n"}), "--trust-source")[NEW]
    assert (row["action"], row["status"], stored(row).tags) == ("updated", "deprecated", ["ours"])


def test_a_mkdocs_site_gets_its_dialect_and_each_type_counts_for_itself(folder, tmp_path):
    run(folder)
    site = write(tmp_path / "site", {"mkdocs.yaml": "site_name: Ops", "docs/0002-drain.md": adr("Drain a node")})
    report = json.loads(command(site, "--json", "--type", "runbook").stdout)
    artifact = stored(report["records"][0])
    assert (artifact.key, artifact.dialect, report["skipped"]) == ("RUNBOOK-0002", "mkdocs", [])
    assert stored(run(site, "--dialect", "github", "--subcortex", "b")["docs/0002-drain.md"]).dialect == "github"


def test_a_status_map_adds_a_teams_own_wording(tmp_path):
    write(tmp_path, {"map.toml": 'blessed = "accepted"', f"adr/{OLD}": adr(status="Blessed")})
    assert run(tmp_path / "adr", "--status-map", str(tmp_path / "map.toml"))[OLD]["status"] == "accepted"


def test_a_zip_is_known_again_and_as_the_folder_that_it_was_made_from(folder, tmp_path):
    def zipped(name):
        return shutil.make_archive(str(tmp_path / name), "zip", tmp_path, "adr")

    run(folder)
    assert actions(run(zipped("a"))) + actions(run(zipped("a"))) + actions(run(folder)) == ["unchanged"] * 9
    write(folder, {NEW: FILES[NEW] + "\nMore.\n"})
    assert actions(run(zipped("b"))) == ["unchanged", "unchanged", "updated"]


def test_more_new_records_take_no_more_queries_and_break_no_invariant(tmp_path, team):
    def queries(numbers):
        files = {f"{n}-x.md": adr(f"Use queue {n}", more=f"[first]({numbers[0]}-x.md)") for n in numbers}
        reading = read_folder(write(tmp_path / str(numbers[0]), files))
        with CaptureQueriesContext(connection) as captured:
            import_folder(actor=team.steward, subcortex_id=team.subcortex.id, reading=reading)
        return len(captured)

    queries([1])
    assert queries(range(10, 12)) == queries(range(20, 50))
    assert (Artifact.objects.count(), list(violations())) == (33, [])


def test_batches_number_and_link_as_one_would(folder, monkeypatch):
    monkeypatch.setattr("cortex.exchange.attempt.SAVED_TOGETHER", 2)
    rows = run(write(folder, {"0002-twin.md": adr("Use a twin")}))
    assert ([row["number"] for row in rows.values()], Citation.objects.count()) == ([1, 2, 6, 5], 1)
    assert list(violations()) == []
