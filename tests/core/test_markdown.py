import re
from concurrent.futures import ThreadPoolExecutor
from html.parser import HTMLParser
from pathlib import Path

import bleach
import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cortex.core.errors import Code, DomainError
from cortex.core.markdown import Heading, gfm, highlighting, outline, render, scope_ids, without_leading_title
from cortex.core.markdown.sanitising import TAGS


def html(source):
    return render(source).html


def elements(page):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(page)
    return found


def values(page, attribute):
    return [attributes[attribute] for _, attributes in elements(page) if attribute in attributes]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("- drain\n  - wait", "<li>drain\n<ul>\n<li>wait</li>"),
        ("Steps:\n- drain", "<p>Steps:</p>\n<ul>"),
        ("a|b\n:-:|-:\n1|2", '<td align="right">2</td>'),
        ("- [x] ship", '<li class="task-list-item"><input type="checkbox" disabled="" checked=""'),
        ("~~old~~", "<del>old</del>"),
        ("See www.example.com.", 'href="http://www.example.com"'),
        (
            "<details open><summary>More</summary><kbd>K</kbd></details>",
            '<details open=""><summary>More</summary><kbd>',
        ),
        ("> [!WARNING]\n> Hot", 'markdown-alert-warning">\n<p class="markdown-alert-title">Warning</p>\n<p>Hot</p>'),
        ("> [!note]\n>\n> - a", '<p class="markdown-alert-title">Note</p>\n<ul>'),
        ("> [!NOTE] inline", "<blockquote>\n<p>[!NOTE] inline"),
        ("```mermaid\nA --> <b>\n```", '<pre class="mermaid">A --&gt; &lt;b&gt;\n</pre>'),
        ("```Python\nimport os\n```", '<span class="hl-kn">import</span>'),
        ("```unheard-of\n<b>\n```", '<code class="language-unheard-of">&lt;b&gt;'),
        # Every pattern that reads rendered HTML relies on this.
        ("<a title='<h1>\"'>x</a>", 'title="&lt;h1&gt;&quot;"'),
    ],
)
def test_renders_githubs_dialect(source, expected):
    assert expected in html(source)


def test_comments_are_dropped():
    assert html("Done.\n\n<!-- note -->").strip() == "<p>Done.</p>"


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_line_endings_and_a_byte_order_mark_change_nothing(ending):
    source = "# Title\n\n> [!TIP]\n> a\n\n```py\nx = 1\n```\n"
    assert render("\ufeff" + source.replace("\n", ending)) == render(source)


def test_headings_get_githubs_slugs():
    titles = ["Context", "Context", "Context 1", "What's `new`?", "Größe & 認証", "???", "a_b"]
    page = html("\n".join(f"## {title}" for title in titles))
    assert values(page, "id") == ["context", "context-1", "context-1-1", "whats-new", "größe--認証", "section", "a_b"]
    assert outline(page)[4] == Heading(2, "größe--認証", "Größe & 認証")


@pytest.mark.parametrize("name", ["cx-main", "id_title", "htmx", "DOMPurify", "__proto__"])
def test_a_risky_id_is_moved_and_its_links_follow(name):
    page = html(f'<p id="{name}">x</p>\n\n[go](#{name})')
    assert values(page, "id") == [f"user-content-{name}"]
    assert values(page, "href") == [f"#user-content-{name}"]


def test_a_heading_named_like_a_global_can_still_be_reached_from_another_page():
    page = html("# Module\n# cx main")
    assert values(page, "id") == ["user-content-module", "user-content-cx-main"]
    assert values(page, "name") == ["module"]


@pytest.mark.parametrize("prefix", ["", "c7-"])
def test_footnotes_link_there_and_back(prefix):
    page = scope_ids(html("a[^Né] b[^Né]\n\n[^Né]: note"), prefix)
    assert sorted(href[1:] for href in set(values(page, "href"))) == sorted(values(page, "id"))
    assert [anchor.startswith(prefix + "fn") for anchor in values(page, "id")] == [True] * 3


def test_links_and_text_are_what_the_author_wrote():
    rendered = render(
        "# T\n[a](x.md?a=1&b=2#c)[^1] **b**old ![chart](c.png)\n\na|b\n-|-\n\n[^1]: <https://example.com>"
    )
    assert rendered.links == ("x.md?a=1&b=2#c", "https://example.com")
    assert rendered.text.split() == ["T", "a", "bold", "chart", "a", "b", "https://example.com"]


@pytest.mark.parametrize("heading", ["Use queues", "4. Use queues", "ADR-004: use Queues", "ADR 4 - Use `queues`"])
def test_a_heading_that_repeats_the_title_is_dropped(heading):
    assert without_leading_title(html(f"<!-- x -->\n# {heading}\nBody"), "Use queues") == "<p>Body</p>\n"


@pytest.mark.parametrize("source", ["# Use queues twice", "## Use queues", "Intro\n# Use queues", "# Never use queues"])
def test_any_other_heading_stays(source):
    assert without_leading_title(html(source), "Use queues") == html(source)


HOSTILE = [
    *("<script>alert(1)</script>", "<script/x>", "<img src=x onerror=alert(1) name=cookie>", "<svg><style>", "<math>"),
    *("[a](javascript:alert(1))", '<a href=" jav&#9;ascript:x">', "![a](data:text/html,x)", "<iframe src=x>"),
    *(
        '<form action=/x><input name=a type="password"><button>',
        '<p class="button" style="color:red" hx-get=/ data-x=1>',
    ),
    *('<h2 id="cx-main">', '<pre class="button">', '```"><b class="button\n', "```js\n", "<noscript>", "<table><td>"),
    *('<a title="', '">', "<!--", "-->", "\n\n", "\n", "# ", "> [!NOTE]\n", "</p>", "<", "x"),
]
SAFE_ATTRIBUTES = ["id", "class", "title", "href", "rel", "src", "alt"]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(HOSTILE), max_size=10).map("".join))
def test_a_second_sanitiser_finds_nothing_to_remove(source):
    page = html(source)
    assert elements(bleach.clean(page, tags=TAGS, attributes=SAFE_ATTRIBUTES)) == elements(page)
    assert not {"script", "style", "form", "input", "button", "iframe", "svg"} & {tag for tag, _ in elements(page)}
    assert "button" not in " ".join(values(page, "class")).split()
    assert "cx-main" not in values(page, "id")


@pytest.mark.parametrize(
    ("source", "code"),
    [
        pytest.param(">" * 101, Code.VALIDATION_ERROR, id="quotes"),
        pytest.param("<div><!--</div>-->" * 101, Code.VALIDATION_ERROR, id="end tags in comments"),
        pytest.param("<span><div></span>" * 101, Code.VALIDATION_ERROR, id="ignored end tags"),
        pytest.param("\ud800", Code.VALIDATION_ERROR, id="surrogate"),
        pytest.param("|a" * 200 + "\n" + "|-" * 200 + "\n" + "a\n" * 1000, Code.CONTENT_TOO_LARGE, id="sparse table"),
        pytest.param(f"<li><b title={'x' * 50_000}>" + "<li>a" * 100, Code.CONTENT_TOO_LARGE, id="copied tag"),
        pytest.param("# a\n" * 5001, Code.CONTENT_TOO_LARGE, id="headings"),
        pytest.param("a" * 1_000_001, Code.CONTENT_TOO_LARGE, id="long"),
    ],
)
def test_text_past_a_limit_is_refused_by_field(source, code):
    with pytest.raises(DomainError) as refusal:
        render(source, field="summary")
    assert (refusal.value.code, refusal.value.details[0].field) == (code, "summary")


@pytest.mark.parametrize(
    ("source", "word", "count"),
    [
        pytest.param(">" * 99 + "deep", "deep", 1, id="100 levels"),
        pytest.param("[" * 100_000, "[", 100_000, id="brackets"),
        pytest.param("[a]: /x\n\n" + "[a] " * 24_000, "a", 24_000, id="repeated references"),
        pytest.param(f"[a]: /{'x' * 50_000}\n\n" + "[a] " * 12_000, "a", 12_000, id="repeated long references"),
        pytest.param("List<T> " * 500, "List", 500, id="unknown tags"),
        pytest.param("<table>" + "<tr><td>a<td>b" * 500, "b", 500, id="optional end tags"),
        pytest.param("<a name=x>hi\n\n" * 500, "hi", 500, id="unclosed anchors"),
    ],
)
def test_awkward_text_within_the_limits_is_rendered_whole(source, word, count):
    assert render(source).text.count(word) == count


def test_code_past_the_budget_stays_plain(monkeypatch):
    assert "hl-" not in html("```py\n" + "x = 1\n" * 4000)
    monkeypatch.setattr(highlighting, "CPU_SECONDS", -1)
    assert html("```py\nx = 1\n```") == '<pre><code class="language-py">x = 1\n</code></pre>\n'


@pytest.mark.parametrize("code", ["int a" + " " * 200, 'int a = "' + "\\" * 40])
def test_code_that_makes_lexers_backtrack_stays_plain(code):
    assert "hl-" not in html(f"```c\n{code}\n```")


def test_parsing_leaks_no_memory():
    source = "- *a* b\n" * 2000
    gfm.to_html(source)
    before = psutil.Process().memory_info().rss
    for _ in range(40):
        gfm.to_html(source)
    assert psutil.Process().memory_info().rss - before < 20_000_000


def test_threads_do_not_disturb_each_other():
    source = "~~a~~ www.example.com\n\n" * 1000
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(gfm.to_html, [source] * 40)) == {gfm.to_html(source)}


def luminance(colour):
    channels = [value / 255 for value in bytes.fromhex(colour)]
    red, green, blue = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def test_token_colours_meet_wcag_aa():
    themes = (Path(__file__).parents[2] / "static/css/highlight.css").read_text().split("@media")
    for theme, background in zip(themes, ["f6f7f9", "1b1e24"], strict=True):
        pairs = [sorted(map(luminance, (colour, background))) for colour in re.findall(r"--hl-\w+: #(\w+)", theme)]
        assert min((light + 0.05) / (dark + 0.05) for dark, light in pairs) >= 4.5
