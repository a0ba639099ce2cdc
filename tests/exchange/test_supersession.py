import pytest

from tests.exchange.folders import adr, read

OLD, NEW = "0002-queues.md", "0005-streams.md"


@pytest.mark.parametrize(
    "old",
    [
        adr(status="Accepted\n\nSuperseded by [5. Use streams](0005-streams.md)"),
        adr(status="Accepted, superseded by ADR-0005"),
        adr(status="Superceded by 5"),
        adr(status="Superseded by #5."),
        adr(status="⌛ Superseded [0005](./0005-streams.md#context)"),
        adr(status="**Superseded** by [ADR 5]"),
        adr(status="Superseded on 2022-01-05 by ADR 5"),
        adr(status="Superseded by\n[streams](0005-streams.md)"),
        adr(status="Superseded by [streams][new]", more="\n[new]: 0005-streams.md\n"),
        adr(status="Superseded by [[0005-streams]]"),
        adr(status="Superseded by [5](0005-its-old-name.md)"),
        adr(status="Replaced by `0005-streams.md`"),
        adr(status="Superseded by [streams](https://example.org/repo/blob/main/adr/0005-streams.md)"),
        adr(status="Deprecated. Replaced by ADR005"),
        adr(status="Ersetzt durch ADR-5"),
        adr(status="Remplacée par [ADR 5](0005-streams.md)"),
        adr(status="Reemplazado por ADR 5"),
        adr(status="Sustituida por el ADR-005"),
        adr(status="Remplacé par l’ADR n° 5"),
        adr(status="Remplacé (voir ADR 5)"),
        adr(status="Ersetzt, siehe ADR 5"),
        adr(status="Durch ADR-5 abgelöst"),
        adr(status="Abgelöst durch Entscheidung Nr. 5"),
        adr(status="Superseded in favour of ADR 5"),
        adr(status="Superseded by DEP-005"),
        adr(status="Superseded by ADR-5: Use partial indexes"),
        adr(status="Superseded by the newer [design](0005-streams.md)"),
        adr(status="~~Accepted~~ **Superseded by [5](0005-streams.md)**"),
        adr(status="~~Superseded by ADR 3~~ Superseded by ADR 5"),
        adr(more="\n> ⚠️ **Old page** — This ADR has been superseded by\n> [streams](0005-streams.md).\n"),
        adr(more="\n> [!WARNING]\n> Superseded by [streams](0005-streams.md)\n"),
        adr(more="\n**Hinweis:** Diese Entscheidung wurde durch ADR-5 ersetzt.\n"),
        "# Use queues\n\n:::note[Superseded]\n\nThis ADR has been superseded by [it](0005-streams.md).\n\n:::\n",
        "---\nsupersededBy: [ADR-0005]\n---\n# Use queues\n",
        "# Use queues\n\n| Status | Date | Replaced by |\n|-|-|-|\n| Accepted | 2021-03-04 | ADR-5 |\n",
        adr(more="\n> **Note:** This decision has been superseded by [streams](0005-streams.md).\n"),
        "---\nstatus: superseded by ADR-0005\n---\n# Use queues\n",
        "---\nstatus: accepted\nsuperseded_by: 0005\n---\n# Use queues\n",
        "# Use queues\n\n| | |\n|-|-|\n| Status | Approved |\n| Superseded by: | [streams](0005-streams.md) |\n",
    ],
)
def test_the_old_record_may_name_its_successor(tmp_path, old):
    records = read(tmp_path, {OLD: old, NEW: adr("Use streams")})
    assert (records[OLD].status, records[OLD].superseded_by_file) == ("superseded", NEW)
    assert (records[NEW].status, records[NEW].superseded_by_file) == ("accepted", None)


@pytest.mark.parametrize(
    "new",
    [
        adr(status="Accepted\n\nSupersedes [2. Use queues](0002-queues.md)"),
        adr(status="Accepted (replaces ADR 2)"),
        adr(status="Akzeptiert\n\nErsetzt ADR-2"),
        adr(status="Angenommen. Löst ADR-2 ab."),
        adr(status="Acceptée\n\nAnnule et remplace l'ADR 2"),
        adr(status="Acceptée\n\nRemplace [les files](0002-queues.md)"),
        adr(status="Aceptada\n\nSustituye al ADR-2"),
        adr(status="Akzeptiert\n\nErsetzt [Warteschlangen](0002-queues.md)"),
        adr(more="\n## Links\n\n- Supersedes [queues](0002-queues.md)\n"),
        adr(more="\nThis ADR supersedes ADR-0002.\n"),
        adr(more="\n## Supersedes\n\n- [queues](0002-queues.md)\n"),
        "---\nstatus: accepted\nsupersedes:\n  - 2\n---\n# Use streams\n",
    ],
)
def test_only_the_successor_may_say_so(tmp_path, new):
    records = read(tmp_path, {OLD: adr(), NEW: new})
    assert (records[OLD].status, records[OLD].superseded_by_file) == ("superseded", NEW)
    assert records[OLD].warnings == [f"{OLD} reads as accepted, but {NEW} supersedes it."]
    assert records[NEW].status == "accepted"


def test_one_record_may_supersede_several(tmp_path):
    records = read(tmp_path, {"0001-a.md": adr(), OLD: adr(), NEW: adr(status="Accepted. Supersedes ADRs 1 and 2.")})
    assert [record.superseded_by_file for record in records.values()] == [NEW, NEW, None]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (adr(status="Accepted\n\nPartially superseded by [5](0005-streams.md)"), adr()),
        (adr(status="Accepted\n\nSuperseded by ADR 5 (in part)"), adr()),
        (adr(), adr(status="Accepted\n\nSupersedes section 5 of ADR 2")),
        (adr(), adr(status="Accepted\n\nSupersedes parts of [2](0002-queues.md)")),
        (adr(), adr(status="Proposed\n\nSupersedes ADR 2")),
        (adr(), adr(status="Rejected\n\nSupersedes ADR 2")),
        (adr(more="\nWe had a cron job. It was replaced by [streams](0005-streams.md).\n"), adr()),
        (adr(), adr(status="Accepted. Replaces JIRA-2")),
        (adr(), adr(more="\nReplaces 2 servers.\n")),
        (adr(status="Accepted. May be superseded by ADR 5."), adr()),
        (adr(status="Accepted\n\nTo be\nsuperseded by ADR 5."), adr()),
        (adr(more="\nThe cron job is replaced by [streams](0005-streams.md).\n"), adr()),
        (adr(more="\n```\nSuperseded by ADR 5\n```\n"), adr()),
    ],
)
def test_partial_planned_and_incidental_supersession_leave_the_status_alone(tmp_path, old, new):
    records = read(tmp_path, {OLD: old, NEW: new})
    assert (records[OLD].status, records[OLD].superseded_by_file) == ("accepted", None)
    assert records[NEW].superseded_by_file is None


def test_a_missing_successor_is_named_and_stays_in_the_text(tmp_path):
    record = read(tmp_path, {OLD: adr(status="Superseded by [9](0009-gone.md)")})[OLD]
    assert (record.status, record.superseded_by_file) == ("superseded", None)
    assert f"{OLD} is superseded by 0009-gone.md, which is not among the imported records." in record.warnings
    assert "0009-gone.md" in record.body


def test_records_that_supersede_each_other_are_not_linked(tmp_path):
    records = read(tmp_path, {OLD: adr(status="Accepted\n\nSupersedes 5"), NEW: adr(status="Accepted\n\nSupersedes 2")})
    for record in records.values():
        assert (record.status, record.superseded_by_file) == ("accepted", None)
        assert record.warnings == [f"{OLD} and {NEW} supersede each other, so none is linked."]


def test_a_number_that_two_files_share_links_to_neither(tmp_path):
    record = read(tmp_path, {OLD: adr(status="Superseded by 5"), NEW: adr(), "0005-b.md": adr()})[OLD]
    assert record.superseded_by_file is None
    assert record.warnings == [f"{OLD} is superseded by 5, which could be 0005-b.md or {NEW}."]


def test_a_number_means_the_record_in_the_same_subfolder(tmp_path):
    records = read(tmp_path, {f"a/{OLD}": adr(status="Superseded by 5"), f"a/{NEW}": adr(), f"b/{NEW}": adr()})
    assert records[f"a/{OLD}"].superseded_by_file == f"a/{NEW}"


def test_rival_successors_are_both_named(tmp_path):
    rival = adr(status="Accepted\n\nSupersedes ADR 2")
    record = read(tmp_path, {OLD: adr(), NEW: rival, "0006-b.md": rival})[OLD]
    assert (record.status, record.superseded_by_file) == ("superseded", None)
    assert f"{OLD} has several successors: {NEW}, 0006-b.md. None is linked." in record.warnings


@pytest.mark.parametrize(
    ("written", "before"),
    [
        ("Superseded by 5", "accepted"),
        ("Proposed → Accepted → Superseded by 5", "accepted"),
        ("Proposed\n\nSuperseded by 5", "proposed"),
        ("~~Proposed~~ Superseded by 5", "proposed"),
        ("Draft → Superseded by 5", "draft"),
        ("Superseded by 5 (never accepted)", "proposed"),
    ],
)
def test_a_record_that_shows_it_was_never_in_force_is_not_accepted_in_history(tmp_path, written, before):
    record = read(tmp_path, {OLD: adr(status=written), NEW: adr()})[OLD]
    assert (record.status, record.superseded_by_file, record.status_until_superseded) == ("superseded", NEW, before)


def test_a_successor_that_states_no_status_still_supersedes(tmp_path):
    records = read(tmp_path, {OLD: adr(), NEW: "# Use streams\n\nSupersedes ADR 2\n"})
    assert (records[OLD].superseded_by_file, records[NEW].status) == (NEW, "draft")
