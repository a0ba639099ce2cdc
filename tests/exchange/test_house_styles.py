"""Ways of writing a record that follow no common template."""

import pytest

from tests.exchange.folders import CONTEXT, adr, read, read_one

OLD, NEW = "0002-queues.md", "0005-streams.md"


@pytest.mark.parametrize(
    ("metadata", "status"),
    [
        ("Data: 4 de março de 2021\n\n## Status\n\nAceita pela equipe", "accepted"),
        ("## Situação\n\nEm análise\n\n## Data\n\n2021-03-04", "proposed"),
        ("| | |\n|-|-|\n| Status | Rejeitado |\n| Data | 2021-03-04 |", "deprecated"),
        ("**Статус:** Утверждён\n**Дата:** 4 марта 2021", "accepted"),
        ("- ステータス: 採用済み\n- 日付: 2021年3月4日", "accepted"),
        ("- ステータス: 不採用\n- 日付: 2021年3月4日", "deprecated"),
        ("状态：已采纳（2021-03-04）", "accepted"),
        ("## 状态 (Status)\n\n草稿\n\n## 日期 / Date\n\n2021-03-04", "draft"),
    ],
)
def test_the_common_words_of_further_languages_are_read(tmp_path, metadata, status):
    record = read_one(tmp_path, f"# Use queues\n\n{metadata}\n\n{CONTEXT}")
    assert (record.status, str(record.date), record.warnings) == (status, "2021-03-04", [])


def test_data_in_english_is_no_date(tmp_path):
    body = "Data: orders since 2019-01-01\n\n## Data\n\nWe keep all from 2019-01-01."
    record = read_one(tmp_path, f"# Data\n\nStatus: Accepted\n\n{body}\n")
    assert (record.title, record.date, record.body, record.warnings) == ("Data", None, body, [])


@pytest.mark.parametrize(
    "written",
    [
        "Accepted (pending legal sign-off)",
        "Approved, but awaiting the board's vote",
        "Não aceito",
        "Aceito, desde que o jurídico concorde",
        "Не принято",
        "Принято, если хватит бюджета",
        "未承認",
        "承認（条件付き）",
        "已接受（待确认）",
        "<s>Accepted</s>",
        "Released for comments",
    ],
)
def test_consent_that_is_missing_is_not_assumed(tmp_path, written):
    assert read_one(tmp_path, adr(status=written)).status == "draft"


@pytest.mark.parametrize(
    ("written", "status"),
    [
        ("Accepted (pending rollout)", "accepted"),
        ("Accepted (superseded by Kafka)", "superseded"),
        ("Accepted (superseded by nothing)", "accepted"),
        ("Accepted (superseded by ADR-XXX)", "accepted"),
        ("已接受（第三节已被 ADR-5 取代）", "accepted"),
        ("<del>Proposed</del> / **Accepted** / <del>Superseded by ADR 9</del>", "accepted"),
        ("<strike>Accepted</strike> Withdrawn", "deprecated"),
    ],
)
def test_what_stands_beside_accepted_decides(tmp_path, written, status):
    assert read_one(tmp_path, adr(status=written)).status == status


@pytest.mark.parametrize(("stage", "expected"), [("discontinued", "discontinued"), ("Billing", None)])
def test_a_stage_is_a_status_only_if_it_names_one(tmp_path, stage, expected):
    assert read_one(tmp_path, f"---\nstage: {stage}\n---\n# Use queues\n").source_status == expected


def test_metadata_may_stand_in_an_opening_admonition(tmp_path):
    box = "!!! abstract\n\n    **Status**: Accepted\n\n    **Date**: 2021-03-04"
    record = read_one(tmp_path, f"# Use queues\n\n{box}\n\n{CONTEXT}")
    assert (record.status, str(record.date), record.body) == ("accepted", "2021-03-04", CONTEXT[:-1])


@pytest.mark.parametrize(
    "box",
    [
        "!!! example\n\n    Status: Accepted",
        '=== "Kafka"\n\n    Status: Accepted',
        "!!! note\n\n    ```\n    Status: Accepted\n    ```",
        "!!! note\n\n    Hm.\n\nWe write:\n\n    Status: Accepted",
    ],
)
def test_an_example_in_or_after_an_admonition_is_no_status(tmp_path, box):
    assert read_one(tmp_path, f"# Use queues\n\n{box}\n\n{CONTEXT}").source_status is None


def test_a_record_may_be_the_index_of_an_unnumbered_folder(tmp_path):
    legend = "# Network\n\n## Status\n\n- Proposed: not yet agreed\n- Accepted\n"
    records = read(tmp_path, {"use-queues/index.md": adr(), "net/README.md": legend, "adr/README.md": adr()})
    assert [(file, record.tags) for file, record in records.items()] == [("use-queues/index.md", [])]


def test_a_readme_elsewhere_is_not_taken_for_ours(tmp_path):
    new = adr(status="Accepted\n\nSupersedes [theirs](https://example.org/0009-other/README.md)")
    assert read(tmp_path, {"0002-queues/README.md": adr(), NEW: new})["0002-queues/README.md"].status == "accepted"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (OLD, "# [002] Use queues"),
        (OLD, "# Use queues (ADR-2)"),
        ("00xx-use-queues.md", "Text."),
        ("0002-queues.qmd", "---\ntitle: Use queues\n---\n"),
    ],
)
def test_a_title_is_found_without_its_number(tmp_path, name, text):
    assert read_one(tmp_path, text, name).title == "Use queues"


@pytest.mark.parametrize(
    "written",
    [
        "Superseded → [5](0005-streams.md)",
        "Superseded -> ADR-5",
        "Replaced with ADR-5",
        "Substituída pela ADR-5",
        "Заменён на ADR-5",
        "已被 [ADR-5](0005-streams.md) 取代。",
    ],
)
def test_further_spellings_name_a_successor(tmp_path, written):
    old = read(tmp_path, {OLD: adr(status=written), NEW: adr("Use streams")})[OLD]
    assert (old.status, old.superseded_by_file) == ("superseded", NEW)


@pytest.mark.parametrize("new", ["ADR-2022-01-05-streams.md", "20220105-streams.md"])
def test_a_successor_may_be_named_by_its_date(tmp_path, new):
    records = read(tmp_path, {"a.md": adr(status="Accepted, replaced by ADR-2022-01-05"), new: adr("Use streams")})
    assert (records["a.md"].status, records["a.md"].superseded_by_file) == ("superseded", new)


def test_a_numbered_template_is_known_by_its_blank_date(tmp_path):
    files = {"001-design-template.md": "# Your idea\n\nCreated: YYYY-MM-DD\n", "002-mail-template.md": "# Mail\n"}
    assert list(read(tmp_path, files)) == ["002-mail-template.md"]


def test_prose_about_the_current_status_keeps_its_heading(tmp_path):
    section = "## Current status\n\nBilling polls the orders table once a minute."
    record = read_one(tmp_path, f"# Use queues\n\nStatus: Accepted\n\n{section}\n")
    assert (record.status, record.body) == ("accepted", section)
