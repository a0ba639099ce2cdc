import json
import re
import shutil
from datetime import date
from pathlib import Path

import pytest
from click.testing import CliRunner

from artifacts.actions import moves
from artifacts.models import Artifact
from artifacts.references import Reference
from cortex.accounts.actor import Actor
from cortex.accounts.models import Subcortex
from cortex.assets.models import Asset
from cortex.cli.main import main
from cortex.core.history import erasing_history
from cortex.exchange.exporting.contents import MANIFEST
from cortex.exchange.reading.folder import read_folder
from tests.assets.files import CSV, download, upload
from tests.exchange.test_export import exported
from tests.team import BODY

# As format 1 was released. Never regenerate it: a new format gets a sample of its own.
SAMPLE = Path(__file__).parent / "samples/export-1"
QUEUES, STREAMS = "general/adr/0001-queue-orders-before-billing.md", "general/adr/0002-stream-orders-to-billing.md"

TITLES = [
    "認証方式",
    "???",
    "Go",
    "ADR-7: *Use* `a|b` <i> [x](y) &amp; _C#_ \\ #",
    "README",
    "Template",
    "Größe " * 49 + "x",
]
BODIES = [
    "# Another title\n\n## Status\n\nProposed\n\nSupersedes ADR-0001\n\nDate: 2001-01-01",
    "\n\n---\nstatus: accepted\n---\n\n```\nnever closed  \n\n\n",
    "<!-- cortex:notes -->\nMine\n<!-- /cortex:notes -->\n",
    "<!-- cortex:summary -->\n> Mine\n<!-- /cortex:summary -->\n",
    "    indented\n",
    "",
]


def import_(folder, workspace="restored"):
    result = CliRunner().invoke(
        main, ["import", str(folder), "--workspace", workspace, "--json"], catch_exceptions=False
    )
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def carried(files):
    """Without what the manual says doesn't come back."""
    lost = rb"(?m)^(?:  id:|  version:|decision-makers:\n|- Observation:|- <https|</?details|# Acme|# Restored).*\n"
    empty_notes = rb"<!-- cortex:notes -->\n+<!-- /cortex:notes -->\n"
    return {
        name: re.sub(rb"\n+", b"\n", re.sub(empty_notes, b"", re.sub(lost, b"", data)))
        for name, data in files.items()
        if name != MANIFEST
    }


def texts_of(slug):
    artifacts = Artifact.objects.filter(workspace__slug=slug).order_by("subcortex__slug", "type", "number")
    texts = (repr(each.latest_version.text) for each in artifacts)
    return [re.sub(r"(artifact|asset|av)_\w{26}", r"\1", text) for text in texts]


@pytest.mark.django_db
def test_an_export_imports_as_the_same_canon(team, tmp_path):
    old = team.artifact("superseded", tags=["007", "no", "#a; b"], review_by_date=date(2040, 2, 3))
    moves.reject(actor=team.steward, artifact_id=team.artifact("proposed").id, reason="Too slow for us.")
    team.artifact("deprecated", type="spec")
    team.artifact("accepted", sensitivity="sensitive")
    other = Subcortex.objects.create(workspace=team.workspace, slug="aux", name="Ops: *night*")
    table, notes = upload(team, file_name="100% (a) #1.csv"), upload(team, b"# Notes\r\n", "0001-notes.md")
    links = f"[old]({old.get_absolute_url()}#context) [notes]({notes.current_version.get_absolute_url()})"
    team.artifact(
        "accepted",
        type="runbook",
        subcortex_id=other.id,
        dialect="mkdocs",
        summary_md=f"> Read {links}\n\n<!-- /cortex:summary -->\n",
        body_md=f"{BODY}\n!!! note\n    {links}\n",
        evidence_links=[Reference.parse(table.id)],
    )
    for title, body in zip(TITLES, [*BODIES, BODY], strict=True):
        artifact = team.artifact(type="glossary", evidence_links=[])
        with erasing_history():  # Only imports may be this short.
            artifact.versions.update(title=title, body_md=body)
        Artifact.objects.filter(id=artifact.id).update(title=title)

    first = exported(tmp_path / "first")
    report = import_(tmp_path / "first")
    assert [row["warnings"] for row in report["records"] if row["warnings"]] == []
    assert texts_of("restored") == texts_of("acme")
    assert carried(exported(tmp_path / "second", workspace="restored")) == carried(first)
    names = {name.removeprefix("general/glossary/") for name in first}
    assert names >= {"0001-認証方式.md", "0002.md", "0003-go.md", "_aux/runbook/0001-queue-orders-before-billing.md"}


@pytest.mark.django_db
def test_the_released_sample_imports_whole():
    report = import_(SAMPLE)
    assert [row["warnings"] for row in report["records"]] == [[]] * 4
    old, new, rejected, runbook = Artifact.objects.order_by("type", "number")
    assert (old.key, old.status, old.superseded_by, old.tags) == ("ADR-0001", "superseded", new, ["queues", "007"])
    assert (old.decided_on, old.latest_version.body_md) == (date(2021, 3, 4), BODY)
    assert (new.status, new.summary_md, new.review_by_date) == ("accepted", "A sample summary.", date(2040, 2, 3))
    assert f"({old.get_absolute_url()}#context)" in new.latest_version.body_md
    assert download(Actor.system(), Asset.objects.get(id=new.evidence.get(type="asset").ref)) == CSV
    assert (rejected.status, rejected.resolution, rejected.title) == (
        "deprecated",
        "rejected",
        "Use *cron* for billing",
    )
    assert (runbook.key, runbook.subcortex.name, runbook.dialect) == ("RUNBOOK-0001", "On call", "mkdocs")
    assert (runbook.title, runbook.sensitivity, runbook.status) == ("認証方式", "sensitive", "draft")


def edited(tmp_path, file, old, new):
    path = shutil.copytree(SAMPLE, tmp_path / "copy") / file
    text = path.read_text()
    assert old in text
    path.write_bytes(text.replace(old, new).replace("\n", "\r\n").encode("utf-8-sig"))
    reading = read_folder(tmp_path / "copy")
    return {each.file: each for each in [*reading.records, *reading.failed]}[file]


@pytest.mark.parametrize(
    ("written", "status", "successor"),
    [
        ("Deprecated", "deprecated", None),
        ("✅ Approved", "accepted", None),
        ("not accepted", "draft", None),
        ("who knows", "draft", None),
        ("Superseded by ADR-0002", "superseded", STREAMS),
        ("superseded by [ADR-0009](0009-gone.md)", "superseded", None),
    ],
)
def test_an_edited_status_counts_and_the_notes_do_not(tmp_path, written, status, successor):
    record = edited(tmp_path, QUEUES, f"superseded by [ADR-0002]({Path(STREAMS).name})", written)
    assert (record.status, record.superseded_by_file, record.body) == (status, successor, BODY)


def test_an_edited_title_and_body_count(tmp_path):
    assert edited(tmp_path / "a", QUEUES, "# Queue orders", "# Batch orders").title == "Batch orders before billing"
    assert edited(tmp_path / "b", QUEUES, "Put a queue", "Put a log").body == BODY.replace("a queue", "a log")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("status: accepted", "status: [ADR-9](0009-x.md) replaces this", "not valid YAML"),
        ("format: 1", "format: 2", "export format “2”"),
        ("number: 2", "number: two", "not a whole number"),
        ("# Stream orders to billing\n", "", "needs its title"),
        ("<!-- /cortex:notes -->", "", "is missing"),
    ],
)
def test_an_edit_that_breaks_the_format_fails_by_name(tmp_path, old, new, cause):
    assert cause in edited(tmp_path, STREAMS, old, new).reason
