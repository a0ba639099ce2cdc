import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cortex.exchange.reading.dates import find_date
from tests.exchange.folders import CONTEXT, adr, read_one

quick = settings(max_examples=100, derandomize=True, deadline=None, database=None)

MARKUP = ["# ", "## ", "\n", "\n\n", "---\n", "|", "|-|-|\n", "- ", "**", "~~", "> ", ": ", " ", "```", "<td>", "</td>"]
WORDS = ["Status", "Status: ", "Date: ", "Tags: ", "Proposed", "Superseded by ", "2", "2025-03-01", "Größe", " → "]
BADGE = "![a](https://img.shields.io/badge/status-"


def texts(*more):
    return st.lists(st.sampled_from([*MARKUP, *WORDS, BADGE, "-red)", *more]), max_size=20).map("".join)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("records")


@quick
@given(texts("Accepted"), st.sampled_from(["\r\n", "\r"]), st.sampled_from(["utf-8-sig", "utf-16"]))
def test_line_ends_and_encodings_never_change_a_record(folder, text, line_end, encoding):
    text = f"{text}\n\nText\n"
    assert read_one(folder, text.replace("\n", line_end).encode(encoding)) == read_one(folder, text)


@quick
@given(texts(" not accepted", " unaccepted", " acceptable", " to be approved"))
def test_nothing_is_accepted_without_a_word_that_accepts_it(folder, text):
    assert read_one(folder, f"# A\n\n## Status\n\n{text}").status != "accepted"


@quick
@given(st.dates().map(lambda day: day.replace(year=1980 + day.year % 25 * 4)))
def test_a_date_reads_the_same_in_every_spelling(day):
    for spelling in ("%Y-%m-%d", "%d.%m.%Y", "%d %B %Y", "%b %d, %Y", "%Y%m%d", "%A, %d %b %Y 23:59"):
        assert find_date(day.strftime(spelling)).settle(None) == day


@pytest.mark.parametrize(
    ("metadata", "left"),
    [
        ("Date: 2021-03-04", ""),
        ("## Date\n\n4 March 2021", ""),
        ("- Date: 2021-03-04\n- Review by: 2022-01-01\n- Team: Billing", "- Team: Billing"),
        ("- **Date:** 2021-03-04 | **Team:** Billing | **Status:** Accepted", "- **Team:** Billing"),
        ("| | |\n|-|-|\n| Date | 2021-03-04 |\n| Team | Billing |", "| | |\n|-|-|\n| Team | Billing |"),
        ("Date: 2021-03-04, at the offsite", "Date: 2021-03-04, at the offsite"),
        ("Date: 2021-03-04 14:05", "Date: 2021-03-04 14:05"),
    ],
)
def test_the_body_loses_what_the_page_shows_and_nothing_else(tmp_path, metadata, left):
    record = read_one(tmp_path, f"# Use queues\n\n{metadata}\n\n{CONTEXT}")
    assert (str(record.date), record.body) == ("2021-03-04", f"{left}\n\n{CONTEXT}".strip())


def test_a_date_that_was_not_understood_stays_in_the_body(tmp_path):
    assert read_one(tmp_path, adr(date="03/01/2025")).body.startswith("Date: 03/01/2025")


@pytest.mark.parametrize(
    "banner",
    [
        "> **Deprecated**",
        "> **Deprecated:** use streams.",
        '!!! warning "Obsolete"',
        "**Note:** This ADR is deprecated.",
        "Diese Entscheidung ist veraltet.",
    ],
)
def test_a_banner_ends_a_record_whose_status_was_never_updated(tmp_path, banner):
    record = read_one(tmp_path, f"# Use queues\n\n{banner}\n\n## Status\n\nAccepted\n")
    assert record.status == "deprecated"
    assert "and “Accepted”" in record.warnings[0]


@pytest.mark.parametrize(
    ("title", "status"),
    [("[Rejected] Queues", "deprecated"), ("Queues (RFC)", "proposed"), ("Nodes (active)", "draft")],
)
def test_a_mark_in_the_title_serves_only_without_another_status(tmp_path, title, status):
    assert read_one(tmp_path, f"# {title}\n").status == status
    assert read_one(tmp_path, adr(title)).status == "accepted"


@pytest.mark.parametrize("prefix", ["📝 ADR-2: ", "ADR n° 2 : ", "KEP-2: ", "ADR-2024-001: ", "ADR 2021-03-04 - "])
def test_any_series_prefix_leaves_the_title(tmp_path, prefix):
    record = read_one(tmp_path, adr(f"{prefix}Use Go"))
    assert (record.title, record.number, record.warnings) == ("Use Go", 2, [])


def test_entities_in_tags_are_decoded(tmp_path):
    assert read_one(tmp_path, "# A\n\nTags: R&amp;D; content&#x20;\n").tags == ["R&D", "content"]


def test_a_runbook_without_metadata_is_a_record(tmp_path):
    record = read_one(tmp_path, "# Clear the cache\n\n1. Log in.\n", "clear-template-cache.md")
    assert (record.title, record.body) == ("Clear the cache", "1. Log in.")


@pytest.mark.parametrize(
    ("written", "status", "title"),
    [
        ("[Draft] Queues", "Accepted", "Queues"),
        ("[WIP] ADR-2: Queues", "Draft", "Queues"),
        ("2. Queues (superseded)", "Superseded", "Queues"),
        ("[Rejected] Queues", "Accepted", "[Rejected] Queues"),
        ("Nodes (active)", "Accepted", "Nodes (active)"),
        ("[Billing] Queues", "Accepted", "[Billing] Queues"),
    ],
)
def test_a_title_loses_a_mark_that_repeats_the_status_or_is_outgrown(tmp_path, written, status, title):
    assert read_one(tmp_path, adr(written, status)).title == title


@pytest.mark.parametrize(
    ("before", "column", "status"),
    [
        ("", "Notes", "accepted"),
        ("## Context\n\nSlow.\n\n## History\n\n", "Author", "accepted"),
        ("Status: Deprecated\n\n## History\n\n", "Notes", "deprecated"),
        ("", "Task", "draft"),
        ("## Rollout\n\n", "Notes", "draft"),
    ],
)
def test_a_table_of_the_records_own_history_gives_its_latest_status(tmp_path, before, column, status):
    table = f"| Date | Status | {column} |\n|-|-|-|\n| 2021-05-06 | Accepted | b |\n| 2021-03-04 | Proposed | a |\n"
    record = read_one(tmp_path, f"# Queues\n\n{before}{table}")
    assert record.status == status
    assert "| 2021-03-04 | Proposed | a |" in record.body
    assert status != "accepted" or str(record.date) == "2021-05-06"


@pytest.mark.parametrize(
    ("successor", "status"), [("/team-xxx/20190104-next.md", "accepted"), ("9-a.md", "superseded")]
)
def test_a_successor_left_over_from_a_template_ends_nothing(tmp_path, successor, status):
    record = read_one(tmp_path, f'---\nstatus: accepted\nsuperseded-by:\n  - "{successor}"\n---\n# Queues\n')
    assert record.status == status
    assert successor in record.warnings[0]
