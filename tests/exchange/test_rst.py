import hashlib

import pytest

from cortex.exchange.reading.folder import read_folder
from cortex.exchange.reading.rst import convert, files
from cortex.exchange.reading.rst.site import Site
from tests.exchange.folders import read, write

HEAD = "Use queues\n##########\n\n:Status: Accepted\n\nContext\n*******\n\n"

CONVERSIONS = [
    ("Deep\n====\n\nDeeper\n------\n\nSee `Deep`_.", "### Deep\n\n#### Deeper\n\nSee [Deep](#deep)."),
    ("*a* **b** ``c`d`` :sub:`2` `e`", "*a* **b** `` c`d `` <sub>2</sub> *e*"),
    ("2 * 3, <b>, [x](y), a_b,\n# no heading", "2 \\* 3, \\<b>, \\[x\\](y), a_b,\n\\# no heading"),
    ("- a\n\n  3. b\n  4. c", "- a\n\n  3. b\n  4. c"),
    ("Queue\n  A list.", "- **Queue**\n\n  A list."),
    (":Owner: Billing", "- **Owner:** Billing"),
    ("| a\n| b", "a\\\nb"),
    ("Run::\n\n  ``` x", "Run:\n\n````\n``` x\n````"),
    (".. highlight:: sql\n\n::\n\n  SELECT 1", "```sql\nSELECT 1\n```"),
    (
        ".. code-block:: python\n   :linenos:\n   :caption: App\n\n   if a:\n     b",
        "**App**\n\n```python\nif a:\n  b\n```",
    ),
    (".. mermaid::\n\n   graph TD", "```mermaid\ngraph TD\n```"),
    (".. warning:: Slow.\n\n   Very.", "> [!WARNING]\n> Slow.\n>\n> Very."),
    (".. versionadded:: 2.1 It *works*.", "> [!NOTE]\n> **Added in version 2.1**\n>\n> It *works*."),
    ("A [#n]_\n\n.. [#n] Why.\n.. [7] Unused.", "A [^n]\n\n[^n]: Why.\n\n\\[7\\]\nUnused."),
    (
        "|q| x_\n\n.. |q| replace:: *Kafka*\n.. _x: https://example.com/a(b)",
        "*Kafka* [x](https://example.com/a%28b%29)",
    ),
    (".. figure:: https://example.com/a.png\n   :alt: Flow\n\n   Ours.", "![Flow](https://example.com/a.png)\n\nOurs."),
    (":py:class:`~a.B` :setting:`X` :term:`queues <queue>`", "`B` `X` queues"),
    ("=== ===\nA   B\n=== ===\n1   x|y\n=== ===", "| A | B |\n| --- | --- |\n| 1 | x\\|y |"),
    (
        "+---+---+\n| a | b |\n|   +---+\n|   | c |\n+---+---+",
        "|  |  |\n| --- | --- |\n| a | b |\n|  | c |",
    ),
    (".. list-table::\n   :header-rows: 1\n\n   * - A\n   * - - b\n       - c", "| A |\n| --- |\n| • b<br>• c |"),
    (".. _unused: https://example.com", "<!-- unused https://example.com -->"),
    (".. a --> b", "<!-- a -- > b -->"),
]
BROKEN = [
    ".. sparkle:: precious\n   :a: b\n\n   precious",
    "=== ===\nprecious precious\n=== ===",
    "*precious and `precious",
    "precious_ and |precious|",
    ".. image:: precious.png\n   :precious: 1",
    ".. list-table::\n\n   * - precious\n     - b\n   * - precious",
    "Sub\n===\n\nTop\n###\n\nprecious\n========\n\nprecious",
    "- a\n\n  precious\n  --------\n\n  precious",
    "precious\n-----\n\nprecious",
    "precious :ref:`precious`",
    ".. note::\n   :precious: a\n\n   precious",
]


def bodies(folder, sources):
    records = read(folder, {f"{n + 1:04}-queues.rst": HEAD + source + "\n" for n, source in enumerate(sources)})
    return [(record.body.removeprefix("## Context\n\n"), record.warnings) for record in records.values()]


def test_markup_becomes_its_markdown_without_warnings(tmp_path):
    assert bodies(tmp_path, [source for source, _ in CONVERSIONS]) == [(markdown, []) for _, markdown in CONVERSIONS]


def test_broken_markup_keeps_its_text_once_and_warns(tmp_path):
    for source, (body, warnings) in zip(BROKEN, bodies(tmp_path, BROKEN), strict=True):
        assert (body.count("precious"), bool(warnings)) == (2, True), (source, body)


def test_metadata_is_found_in_fields_sections_and_tables(tmp_path):
    title = "=============\n2. Use queues\n=============\n\n"
    forms = [
        ":Status: Accepted\n:Date: 2021-03-04\n",
        "Status\n------\n\n**Accepted** *2021-03-04*\n\n.. Draft, until it is agreed\n",
        ".. list-table::\n\n   * - Status\n     - Accepted\n   * - Created\n     - 2021-03-04\n",
        "Status\n  Accepted\nDate\n  2021-03-04\n",
    ]
    records = read(tmp_path, {f"{n}/queues.RST": (title + form).replace("\n", "\r\n") for n, form in enumerate(forms)})
    found = [(record.title, record.number, record.status, str(record.date)) for record in records.values()]
    assert found == [("Use queues", 2, "accepted", "2021-03-04")] * 4
    assert records["0/queues.RST"].sha256 == hashlib.sha256((title + forms[0]).encode()).hexdigest()


def test_references_lead_to_records_and_an_index_is_skipped(tmp_path):
    links = [":doc:`0009-streams`", ":doc:`it </adr/0009-streams>`", ":ref:`Streams`", "`it <0009-streams.rst>`_"]
    sources = {f"000{n}-old.rst": HEAD.replace("Accepted", f"Superseded by {link}") for n, link in enumerate(links, 1)}
    sources["0009-streams.rst"] = f".. _streams:\n\n{HEAD}:ref:`why` :doc:`gone`\n\n.. _why:\n\nWhy so\n******\n"
    sources["overview.rst"] = "Ours\n====\n\n.. toctree::\n   :glob:\n\n   *\n"
    reading = read_folder(write(tmp_path, sources))
    *old, new = reading.records
    assert [record.superseded_by_file for record in old] == ["0009-streams.rst"] * 4
    assert "[Why so](#why-so)" in new.body
    assert new.warnings == ["The link to gone.rst leads to no imported record."]
    assert [(left.file, left.reason) for left in reading.skipped] == [("overview.rst", "an index, not a record")]


def test_no_other_file_is_read(tmp_path):
    other = write(tmp_path, {"other.csv": "not for import"}) / "other.csv"
    sources = [
        f".. include:: {other}",
        f".. literalinclude:: {other}",
        f".. raw:: html\n   :file: {other}",
        f".. csv-table::\n   :file: {other}",
        f".. csv-table::\n   :url: {other.as_uri()}",
        ".. raw:: html\n\n   <b>bold</b>",
    ]
    for source, (body, warnings) in zip(sources, bodies(tmp_path / "adr", sources), strict=True):
        assert body == f"```rst\n{source}\n```"
        assert "never read" in warnings[0]


def test_awkward_files_fail_by_name_and_the_others_are_read(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "CPU_SECONDS", 1)
    doubling = "".join(f".. |s{n + 1}| replace:: |s{n}| |s{n}|\n" for n in range(40))
    sources = {
        "1-deep.rst": "".join(f"{'  ' * n}- a\n\n" for n in range(40)),
        "2-doubling.rst": f"|s40|\n\n.. |s0| replace:: a\n{doubling}",
        "3-long.rst": "a" * 20_001,
        "4-table.rst": ".. csv-table::\n\n" + f"   {'a,' * 50}a\n" * 15_000,
        "5-fine.rst": HEAD,
    }
    reading = read_folder(write(tmp_path, sources))
    assert [record.file for record in reading.records] == ["5-fine.rst"]
    for failed, reason in zip(reading.failed, ["50 levels", "substitution", "20,000", "seconds"], strict=True):
        assert reason in failed.reason


@pytest.mark.parametrize(("name", "advice"), [("a.DOCX", "pandoc"), ("a.txt", "rename"), ("a.pdf", "attach")])
def test_other_formats_are_skipped_with_advice(tmp_path, name, advice):
    assert advice in read_folder(write(tmp_path, {name: "text"})).skipped[0].reason


def test_a_docutils_configuration_is_never_read(tmp_path, monkeypatch):
    write(tmp_path, {"docutils.conf": "[general]\nfile_insertion_enabled: yes\n", "other.txt": "not for import"})
    monkeypatch.chdir(tmp_path)
    # In this process, because the child's empty environment would hide the file anyway.
    converted = convert._convert("a.rst", ".. include:: other.txt", Site({}, {}))
    assert converted["markdown"].strip() == "```rst\n.. include:: other.txt\n```"
