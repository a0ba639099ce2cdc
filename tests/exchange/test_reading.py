import datetime
import os
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cortex.core.errors import DomainError
from cortex.exchange.reading import files
from cortex.exchange.reading.folder import read_folder
from cortex.exchange.reading.links import rewrite_links
from tests.exchange.folders import adr, read, read_one, write

MARCH_FIRST = datetime.date(2025, 3, 1)


@pytest.mark.parametrize(
    "text", [adr("Größe’s limit"), "---\nstatus: accepted\ndate: 2021-03-04\n---\n# Größe’s limit\n"]
)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp1252"),
        lambda text: unicodedata.normalize("NFD", text).encode(),
    ],
)
def test_how_a_file_was_saved_changes_nothing(tmp_path, text, save):
    record = read_one(tmp_path, save(text))
    assert (record.title, record.status, str(record.date)) == ("Größe’s limit", "accepted", "2021-03-04")
    assert record == read_one(tmp_path, text)


def test_bad_yaml_is_recovered_with_a_warning(tmp_path):
    bad = "---\nstatus: [ADR-9](0009-x.md) replaces this\ntags:\n  - a\n  - b\n---\n# Two\n"
    records = read(tmp_path, {"0001-a.md": adr(), "0002-b.md": bad, "0009-x.md": adr()})
    assert [record.status for record in records.values()] == ["accepted", "superseded", "accepted"]
    assert records["0002-b.md"].tags == ["a", "b"]
    assert records["0002-b.md"].warnings[0].startswith("The front matter is not valid at line 2")


def test_people_and_sentences_in_front_matter_reach_the_body_as_markdown(tmp_path):
    front = "layout: page\ndecision-makers: [Ana, Bo]\ntags: [db, no]\ndescription: Why we queue all our orders"
    record = read_one(tmp_path, f"---\n{front}\nreview-by: 2025-03-01\n---\n# Queues\n\nText\n")
    assert record.body == "- **Decision makers:** Ana, Bo\n- **Description:** Why we queue all our orders\n\nText"
    assert (record.deciders, record.tags[0], record.review_by) == (["Ana", "Bo"], "db", MARCH_FIRST)


def test_subfolders_become_tags(tmp_path):
    assert read_one(tmp_path, "# A\n\n- Tags: dns, tls\n", "net/0001-a.md").tags == ["dns", "tls", "net"]


@pytest.mark.parametrize(
    ("name", "number", "date"),
    [
        ("20240105-a.md", None, "2024-01-05"),
        ("2024-02-20-b.md", None, "2024-02-20"),
        ("2024-roadmap.md", None, "None"),
        ("007-c.md", 7, "None"),
        ("ADR 8 d.MD", 8, "None"),
        ("adr012-e.markdown", 12, "None"),
        ("OPS-ADR-net-0003-f.md", 3, "None"),
        ("0004-own-folder/README.md", 4, "None"),
        ("3d-maps.md", None, "None"),
        ("use-http-2.md", None, "None"),
    ],
)
def test_a_file_name_gives_a_number_or_a_date(tmp_path, name, number, date):
    record = read_one(tmp_path, "# A title\n", name)
    assert (record.number, str(record.date)) == (number, date)


def test_two_files_with_one_number_are_both_read_and_reported(tmp_path):
    records = read(tmp_path, {"0030-a.md": adr(), "0030-b.md": adr()})
    assert [record.warnings for record in records.values()] == [["Number 30 is shared by 0030-a.md and 0030-b.md."]] * 2


@pytest.mark.parametrize(
    "title",
    [
        "認証方式",
        "Выбор Kafka",
        "Größe ändern",
        "???",
        "Go",
        "C#",
        "3 replicas",
        "2024: a plan",
        "1.5 GB heaps",
        "List<T>",
        "ADR tools",
        "Record architecture decisions",
    ],
)
def test_a_title_is_unchanged(tmp_path, title):
    assert read_one(tmp_path, adr(title)).title == title


@pytest.mark.parametrize(
    "heading",
    ["2. Use `Go`", "ADR 002 - Use Go", "[ADR-0002] Use Go", "0002 Use Go", "**ADR: Use [Go](https://go.dev)**"],
)
def test_a_title_loses_its_numbering_and_markup(tmp_path, heading):
    assert read_one(tmp_path, adr(heading)).title == "Use Go"


@pytest.mark.parametrize("start", ["", "# {short title}\n", "# Architecture Decision Record\n"])
def test_without_a_title_the_file_name_serves(tmp_path, start):
    record = read_one(tmp_path, f"{start}## Status\n\nAccepted\n", "0002-use-go.md")
    assert (record.title, record.status, len(record.warnings)) == ("Use go", "accepted", 1)


@pytest.mark.parametrize(
    "written",
    [
        "2025-03-01",
        "1 March 2025",
        "Mar 1st, 2025",
        "01.03.2025",
        "1-Mar-2025",
        "2025/3/1",
        "1. März 2025",
        "1er mars 2025",
        "1 de marzo de 2025",
        "2025-03-01T23:30:00-08:00",
        "2025-03-01T00:30:00+13:00",
        "2025-03-01 (updated 2025-06-01)",
    ],
)
def test_a_date_is_the_day_that_was_written(tmp_path, written):
    assert read_one(tmp_path, adr(date=written)).date == MARCH_FIRST


@pytest.mark.parametrize(("other", "expected"), [("12/25/2024", "2025-03-01"), ("25/12/2024", "2025-01-03")])
def test_the_folder_settles_an_ambiguous_date(tmp_path, other, expected):
    assert str(read(tmp_path, {"a.md": adr(date="03/01/2025"), "b.md": adr(date=other)})["a.md"].date) == expected


@pytest.mark.parametrize("written", ["03/01/2025", "March 2025", "2025-02-30"])
def test_an_unclear_date_is_reported_and_not_guessed(tmp_path, written):
    record = read_one(tmp_path, adr(date=written))
    assert record.date is None
    assert written in record.warnings[0]


def test_what_is_no_record_is_skipped_with_its_reason(tmp_path):
    listing = "# Ours\n\n" + "- [A](0001-a.md)\n" * 4
    others = {
        "README.md": "# Hi",
        "all.md": listing,
        "0000-adr-template.md": adr(),
        "e.md": "\n",
        "a.adoc": "A",
        "a.png": "x",
    }
    reading = read_folder(write(tmp_path, {**others, "0003-email-template.md": adr(), "0004-index.md": adr()}))
    assert [record.number for record in reading.records] == [3, 4]
    assert {item.file: item.reason.split(",")[0] for item in reading.skipped} == {
        "README.md": "an index",
        "all.md": "an index",
        "0000-adr-template.md": "a template",
        "e.md": "an empty file",
        "a.adoc": "AsciiDoc",
        "a.png": "not a Markdown file",
    }


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\0\1\2\0\0\0", "binary"),
        (b"a" * (files.MAX_FILE_BYTES + 1), "larger than 2 MiB"),
        ("a\n" * 20_001, "20,000 lines"),
        ("---\na: " + "b" * 20_000 + "\n---\n", "longer than 16,384"),
        ("---\na: " + "[" * 50 + "]" * 50 + "\n---\n", "10 levels"),
        ("---\na: &a x\nb: [" + "*a, " * 50 + "]\n---\n", "20 aliases"),
    ],
    ids=["binary", "size", "lines", "front matter", "depth", "aliases"],
)
def test_a_bad_file_fails_by_name_and_the_others_are_read(tmp_path, content, cause):
    reading = read_folder(write(tmp_path, {"bad.md": content, "good.md": adr()}))
    assert [record.file for record in reading.records] == ["good.md"]
    assert [(item.file, cause in item.reason) for item in reading.failed] == [("bad.md", True)]


def test_too_many_files_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILES", 2)
    with pytest.raises(DomainError, match="more than 2 files"):
        read(tmp_path, {"a.md": "", "b.md": "", "c.md": ""})


def test_links_and_pipes_are_never_opened(tmp_path):
    write(tmp_path, {"outside/0001-a.md": adr(), "adr/0002-b.md": adr()})
    (tmp_path / "adr/0001-a.md").symlink_to(tmp_path / "outside/0001-a.md")
    (tmp_path / "adr/more").symlink_to(tmp_path / "outside")
    os.mkfifo(tmp_path / "adr/pipe.md")
    reading = read_folder(tmp_path / "adr")
    assert [record.file for record in reading.records] == ["0002-b.md"]
    assert [item.file for item in reading.skipped] == ["0001-a.md", "more", "pipe.md"]


def test_a_dangling_link_is_reported(tmp_path):
    record = read_one(tmp_path, adr(more="[a](0001-gone.md) [b](https://example.org/b.md) `[c](c.md)`"))
    assert record.warnings == ["The link to 0001-gone.md leads to no imported record."]


def test_links_are_rewritten_in_every_form_but_not_in_code():
    text = '[a]({0}#why "Why") <a href="{0}">a</a> `[a](a.md)`\n\n[ref]: {0}\n\n```\n[a](a.md)\n```'
    assert rewrite_links(text.format("a.md"), lambda destination: "/new") == text.format("/new")


PIECES = [
    "# ",
    "## ",
    "Status",
    ": ",
    "\n",
    "\n\n",
    "---\n",
    "|",
    "- ",
    "**",
    "Accepted",
    "Superseded by ",
    "2",
    "[",
    "](",
    ")",
]


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from([*PIECES, "Date", "İ", "```", "<!--", "2025-03-01", "Title"]), max_size=25))
def test_any_text_is_accounted_for_and_keeps_its_last_paragraph(tmp_path_factory, pieces):
    folder = write(tmp_path_factory.getbasetemp() / "any", {"0002-a.md": "".join(pieces) + "\n\nLast words."})
    record = read_folder(folder).records[0]
    assert record.body.endswith("Last words.") or record.title == "Last words."


def test_no_break_spaces_and_colour_codes_hide_nothing(tmp_path):
    text = adr("Use \x1b[1mqueues\x1b[0m", "In review", "1 March 2025").replace(" ", "\u00a0")
    record = read_one(tmp_path, text)
    assert (record.title, record.status, record.date) == ("Use queues", "proposed", MARCH_FIRST)


def test_a_section_is_mistaken_for_neither_the_title_nor_the_status(tmp_path):
    body = "## Why now\n\nLoad.\n\n## State\n\nIt lives in Redis."
    record = read_one(tmp_path, f"---\ntitle: Use queues\n---\n{body}")
    assert (record.title, record.source_status, record.body) == ("Use queues", None, body)
