import pytest

from tests.exchange.folders import CONTEXT, adr, read, read_one

DIALECTS = [
    "---\nstatus: {}\nnav_order: 2\n---\n# Use queues\n\n",
    "---\ntitle: Use queues\nStatus: '{}'\n---\n",
    '+++\ntitle = "Use queues"\nstatus = "{}"\n+++\n',
    "# Use queues\n\n- Status: {}\n\n",
    "# Use queues\n\n* **Status:** {} <!-- optional -->\n\n",
    "# Use queues\n\n**Status**: {}\n\n",
    "# Use queues\n\n**Status: {}**\\\n\n",
    "# Use queues\n\n**Status**\n\n{}\n\n",
    "# Use queues\n\n> Status: `{}`\n\n",
    "# 2. Use queues\n\n## Status\n\n{}\n\n",
    "# ADR-002: Use queues\n\n## STATUS: {}\n\n",
    "# Use queues\n\nStatus\n: {}\n\n",
    "# Use queues\n\n_Status: {}_\n\n",
    "# Use queues\n\nStatus - {}\n\n",
    "# Use queues\n\n<b>Status:</b> {}\n\n",
    "# Use queues\n\n{}\n\n",
    "# Use queues\n\n| Field | Value |\n|-|-|\n| Status | {} |\n| Date | 2021-03-04 |\n\n",
    "# Use queues\n\n**Statut** : {} · **Date** : 4 mars 2021\n\n---\n\n",
    "- Title: Use queues\n- RFC status: {}\n\n",
    "---\ntitle: Use queues\nparams:\n  adr_status: {}\n---\n",
    '+++\ntitle = "Use queues"\n[extra]\nstatus = "{}"\n+++\n',
    "Use queues\n==========\n\nStatus\n------\n**{}**.\n\n",
]


@pytest.mark.parametrize("status", ["accepted", "ACCEPTED", "✅ Accepted"])
@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_gives_the_same_title_status_and_body(tmp_path, dialect, status):
    record = read_one(tmp_path, dialect.format(status) + CONTEXT)
    assert (record.title, record.status, record.body, record.warnings) == ("Use queues", "accepted", CONTEXT[:-1], [])


@pytest.mark.parametrize(
    "metadata",
    [
        "| | |\n|-|-|\n| Date | 2021-03-04 |\n| **Status** | Proposed |",
        "| Status | Proposed |\n|---|---|\n| Date | 2021-03-04 |",
        "Status | Date | Team\n---|---|---\nProposed | 2021-03-04 | Billing",
        "**Status:** Proposed | **Date:** 2021-03-04",
        "**Status:** Proposed **Date:** 2021-03-04",
        "Status: Proposed\nDate: 2021-03-04\n---",
        "Date: 2021-03-04 Status: Proposed",
        "| Status | Team |\n|-|-|\n| Proposed | Billing |\n\nDate: 2021-03-04",
        "| | | | |\n|-|-|-|-|\n| Status | Proposed | Date | 2021-03-04 |",
        "Status\n: Proposed\nDate\n: 2021-03-04",
        "<table>\n<tr><th>Status</th><td>Proposed</td></tr>\n<tr><th>Date</th>\n<td>2021-03-04</td></tr>\n</table>",
        "![s](https://img.shields.io/badge/status-Proposed-red) ![d](https://img.shields.io/badge/date-2021--03--04-red)",
        "Status: ![s](https://img.shields.io/badge/Proposed-red)\n\n## Notes\n\nDate: 2021-03-04",
        "## Summary\n\n| | |\n|-|-|\n| Status | Proposed |\n| Incident date | 2021-03-04 |",
        "## Metadata\n\n- Status: Proposed\n- Date: 2021-03-04",
    ],
)
def test_fields_that_share_a_line_or_a_table_are_all_read(tmp_path, metadata):
    record = read_one(tmp_path, f"# Use queues\n\n{metadata}\n\n{CONTEXT}")
    assert (record.status, str(record.date)) == ("proposed", "2021-03-04")
    assert "Proposed" not in record.body or "Status in the source file" in record.body


@pytest.mark.parametrize(
    ("written", "status"),
    [
        ("Approved by the platform team", "accepted"),
        ("Partially implemented", "accepted"),
        ("This decision was accepted on 4 March 2021.", "accepted"),
        (":white_check_mark: Accepted", "accepted"),
        ("[Accepted]", "accepted"),
        ("Accepted / Implemented", "accepted"),
        ("Angenommen", "accepted"),
        ("Acceptée", "accepted"),
        ("En revisión", "proposed"),
        ("in-review", "proposed"),
        ("Pending approval", "proposed"),
        ("On hold", "draft"),
        ("Rejected in favour of ADR 9", "deprecated"),
        ("Zurückgezogen", "deprecated"),
        ("Superceded", "superseded"),
        ("Proposed → Accepted", "accepted"),
        ("~~Accepted~~ Deprecated", "deprecated"),
        ("- [ ] Accepted\n- [x] Proposed\n- [ ] Rejected", "proposed"),
        ("- 2020-01-05: Proposed\n- 2020-02-01: Accepted", "accepted"),
        ("- Deprecated on 2023-01-05\n- Accepted on 2020-02-01", "deprecated"),
        ("| Date | Status |\n|-|-|\n| 2020-01-05 | Proposed |\n| 2020-02-01 | Accepted |", "accepted"),
        ("Deprecated\n\nAmended by [9](0009-x.md)", "deprecated"),
        ("Proposed\n\nImplemented in a prototype.", "proposed"),
        ("Proposed. It will be\naccepted once billing agrees.", "proposed"),
        ("Proposed, and waiting to be\naccepted.", "proposed"),
        ("Accepted\n\nReview: every year", "accepted"),
        ("Accepted\n\nOpen questions are listed below.", "accepted"),
        ("Accepted\n\nSuperseded by: N/A", "accepted"),
        ("Accepted (proposed on 2020-01-05)", "accepted"),
        ("Accepted, later deprecated", "deprecated"),
        ("Accepted, but reverted in the next release", "deprecated"),
        ("ACCEPTED Not Implemented", "accepted"),
        ("Accepted, not yet implemented", "accepted"),
        ("Accepted for the first release", "accepted"),
        ("Accepted\n\n- [ ] Superseded by ADR 9", "accepted"),
        ("Accepted March 2020", "accepted"),
        ("Accepted, Superseded", "superseded"),
        ("Accepted; superseded by a new design", "superseded"),
        ("Proposed\n\n- [x] Done", "proposed"),
        ("In Kraft", "accepted"),
        ("Aufgeschoben", "draft"),
        ("À valider", "proposed"),
        ("Caduque", "deprecated"),
        ("Descartada", "deprecated"),
    ],
)
def test_a_status_is_read_as_a_person_would(tmp_path, written, status):
    assert read_one(tmp_path, adr(status=written)).status == status


@pytest.mark.parametrize(
    "written",
    [
        "Not accepted",
        "Nicht akzeptiert",
        "Accepted?",
        "Accepted if legal agrees",
        "Final review",
        "To be approved",
        "Odd",
        "Accepted for review",
        "Approved, subject to an audit",
        "Accepted: not yet",
        "Accepted → Frozen",
        "Non acceptée",
        "No aceptado",
    ],
)
def test_an_unclear_status_is_a_draft_even_with_a_default(tmp_path, written):
    record = read(tmp_path, {"a.md": adr(status=written)}, default_status="accepted")["a.md"]
    assert (record.status, record.source_status) == ("draft", written)
    assert written in record.warnings[0]
    assert written in record.body


@pytest.mark.parametrize(
    "look_alike",
    [
        "```yaml\nstatus: accepted\n```",
        "~~~\n## Status\n\nAccepted\n~~~",
        "    Status: accepted",
        "<!--\nStatus: accepted\n-->",
        "Status: {proposed | accepted}",
        "Status: [accepted | rejected | superseded by [ADR-5](0005-x.md)]",
        "## Status\n\nAccepted / Rejected",
        "## Status\n\n- Proposed\n- Rejected\n- Accepted",
        "Superseded by: N/A",
        "## Rollout\n\nStatus: Done",
        "**Approved:** Ana",
        "**Proposal**",
        "We weighed two.\n\n**Rejected**\n\n- Kafka",
        "This document is outdated in places.",
        "This is done by a cron job.",
        "The plan has yet to be\naccepted.",
        "- Accepted\n- Refunded",
        "## Considered options\n\n### Kafka\n\nStatus: accepted",
        "## Rollout\n\n| Step | Status |\n|-|-|\n| Status | Done |",
    ],
)
def test_a_look_alike_is_no_status(tmp_path, look_alike):
    record = read_one(tmp_path, f"# Use queues\n\n{look_alike}\n\n{CONTEXT}")
    assert (record.status, record.source_status) == ("draft", None)
    assert record.warnings[0] == "It states no status, so it is a draft."


def test_the_default_status_fills_only_a_gap(tmp_path):
    records = read(tmp_path, {"a.md": "# A\n", "b.md": adr(status="Proposed")}, default_status="accepted")
    assert [(record.status, record.warnings) for record in records.values()] == [("accepted", []), ("proposed", [])]


def test_statuses_that_disagree_are_reported_and_not_accepted(tmp_path):
    record = read_one(tmp_path, "---\nstatus: accepted\n---\n" + adr(status="Proposed"))
    assert record.status == "proposed"
    assert record.warnings == ["It states both “Proposed” and “accepted”. The first is used."]


def test_a_status_section_may_come_last(tmp_path):
    assert read_one(tmp_path, f"# Use queues\n\n{CONTEXT}\n## Status\n\nImplemented\n").status == "accepted"


def test_prose_beside_a_status_is_kept_under_a_heading_that_dates_it(tmp_path):
    record = read_one(tmp_path, adr(status="Proposed\n\nAmended by ADR 9, after the outage."))
    assert record.body == (f"## Status in the source file\n\nAmended by ADR 9, after the outage.\n\n{CONTEXT[:-1]}")


def test_prose_on_a_status_line_is_kept(tmp_path):
    record = read_one(tmp_path, "# Use queues\n\n- **Status:** Proposed (see ticket 12)\n")
    assert record.body == "- **Status in the source file:** Proposed (see ticket 12)"
