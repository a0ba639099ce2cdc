import random
import re
from html import unescape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cortex.core.diff import count_changed_lines, rendered_diff, source_diff, unified_diff
from cortex.core.markdown import render

seeded = settings(max_examples=200, derandomize=True, deadline=None)
sources = st.lists(st.sampled_from(["a", "b", "word", " ", "\n", "\n" * 8, "数", "-", "é"]), max_size=40).map("".join)
PIECES = [
    "one ",
    "two ",
    "*three* ",
    "`<b>` ",
    "& ",
    "数据",
    "\n",
    "\n\n",
    "\n- ",
    "\n  - ",
    "\n> ",
    "\n# ",
    "\n```py\n",
]
PIECES += ["\n\na|b\n-|-\n", "x|y\n", "[link](/a) ", "\n\n---\n", "<details><summary>", "<b><div>"]
pages = st.lists(st.sampled_from(PIECES), max_size=20).map(lambda pieces: render("".join(pieces)).html)


def lines(old, new):
    return [line for hunk in source_diff(old, new) for line in hunk.lines]


def changed_words(old, new):
    return [span.text for line in lines(old, new) for span in line.spans if span.changed]


def compared(old, new):
    return rendered_diff(render(old).html, render(new).html)


def marks(html):
    return re.findall(r'<(ins|del) class="diff-\w+">(.*?)</\1>', html, re.S)


def characters(html, without="none"):
    html = re.sub(rf'<{without} class="diff-.*?</{without}>|<span class="diff-target.*?</span>', "", html, flags=re.S)
    return "".join(unescape(re.sub("<[^>]*>", "", html)).split())


def assert_reproduces_both_sides(old, new):
    diff = lines(old, new)
    assert [(x.old_number, x.text) for x in diff if x.kind != "added"] == list(enumerate(old.splitlines(), 1))
    assert [(x.new_number, x.text) for x in diff if x.kind != "removed"] == list(enumerate(new.splitlines(), 1))
    kinds = [line.kind for line in diff]
    assert count_changed_lines(old, new) == (kinds.count("added"), kinds.count("removed"))


@seeded
@given(sources, sources)
def test_the_source_diff_reproduces_both_sides(old, new):
    assert_reproduces_both_sides(old, new)


@seeded
@given(sources, sources)
def test_the_unified_diff_turns_old_into_new(old, new):
    patched = old.splitlines()
    for old_size, start, new_size, body in re.findall(
        r"@@ -\d+,(\d+) \+(\d+),(\d+) @@\n((?:[-+ ].*\n)*)", unified_diff(old, new)
    ):
        at = int(start) - (new_size != "0")
        place = slice(at, at + int(old_size))
        assert patched[place] == [line[1:] for line in body.splitlines() if line[0] != "+"]
        patched[place] = [line[1:] for line in body.splitlines() if line[0] != "-"]
    assert patched == new.splitlines()


@seeded
@given(pages, pages)
def test_the_rendered_diff_reproduces_both_sides(old, new):
    diff = rendered_diff(old, new)
    assert characters(diff, without="ins") == characters(old)
    assert characters(diff, without="del") == characters(new)
    assert not marks(rendered_diff(old, old))


@pytest.mark.parametrize("unit", ["{}\n", "{} ", "{}\n\n", "- {}\n"])
def test_long_unrelated_versions_are_still_reproduced(unit):
    chance = random.Random(1)
    old, new = ("".join(unit.format(chance.choice("abcdef数据")) for _ in range(6000)) for _ in range(2))
    assert_reproduces_both_sides(old, new)
    diff = compared(old, new)
    assert characters(diff, without="ins") == characters(render(old).html)
    assert characters(diff, without="del") == characters(render(new).html)


@pytest.mark.parametrize("period", [3, 20_000])
def test_small_edits_far_apart_in_a_long_text_stay_small(period):
    old = [f"w{number % period}" for number in range(20_000)]
    new = [*old[:5], "first", *old[5:19_000], "second", *old[19_001:]]
    assert count_changed_lines("\n".join(old), "\n".join(new)) == (2, 1)
    assert len("".join(changed_words(" ".join(old), " ".join(new)))) < 25


def test_changed_words_are_marked():
    assert changed_words("We keep logs for ten days", "We keep logs for two weeks") == ["ten days", "two weeks"]
    assert changed_words("我们采用数据库", "我们弃用数据库") == ["采", "弃"]


def test_line_endings_are_not_changes():
    assert count_changed_lines("a\r\nb\r\n", "a\nb") == (0, 0)


def test_unchanged_lines_fold_beyond_the_context():
    hunks = source_diff("a\n" * 10 + "old\n" + "b\n" * 10, "a\n" * 10 + "new\n" + "b\n" * 10)
    assert [(hunk.folded, len(hunk.lines)) for hunk in hunks] == [(True, 7), (False, 8), (True, 7)]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Keep **ten** days", "Keep **two** days", [("del", "ten"), ("ins", "two")]),
        ("Keep ten days", "Keep *ten* days", [("del", "ten"), ("ins", "ten")]),
        ("Keep ten days", "Keep\nten days", []),
        ("- a\n- keep it here", "- a\n- new\n- keep it there", [("ins", "new"), ("del", "here"), ("ins", "there")]),
        ("```py\nx = 1\n```", "```py\nx = 2\n```", [("del", "1"), ("ins", "2")]),
        ("```py\nif a:\n  b\n```", "```py\nif a:\nb\n```", [("del", "  ")]),
        ("a|b\n-|-\n1|2", "a|c|b\n-|-|-\n1|3|2", [("ins", "c"), ("ins", "3")]),
    ],
)
def test_rendered_changes_are_marked_word_by_word(old, new, expected):
    assert marks(compared(old, new)) == expected


def test_a_new_row_is_a_whole_row():
    diff = compared("a|b\n-|-\n1|2", "a|b\n-|-\n1|2\n3|4")
    assert re.findall("<tr[^>]*>", diff) == ["<tr>", "<tr>", '<tr class="diff-added">']
    assert diff.count("<td") == 4


@pytest.mark.parametrize("template", ["See [the plan]({})", "![plan]({})"])
def test_a_changed_address_is_spelt_out(template):
    diff = compared(template.format("/old"), template.format("/new"))
    assert re.findall(r'diff-target diff-(\w+)"> \((.*?)\)', diff) == [("removed", "/old"), ("added", "/new")]


def test_a_ticked_task_and_a_changed_diagram_show():
    assert [kind for kind, _ in marks(compared("- [ ] ship", "- [x] ship"))] == ["del", "ins"]
    assert "mermaid" not in compared("```mermaid\nA --> B\n```", "```mermaid\nA --> C\n```")


def test_the_rendered_diff_is_sanitised_and_has_no_ids():
    assert rendered_diff(*['<p id="a" onclick="x">a<script>x</script></p>'] * 2) == "<p>a</p>"
