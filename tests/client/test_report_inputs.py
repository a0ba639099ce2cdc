"""What `cortex report` reads and writes, without a server: CI variables, JUnit XML and its summary."""

import json
import re

import cmarkgfm
import pytest

from cortex.client.report.ci import Run, current_run
from cortex.client.report.junit import Case, Unreadable, read_cases
from cortex.client.report.summary import summarise

REPOSITORY = {"repository": {"default_branch": "trunk"}}
TRUNK = "refs/heads/trunk"


@pytest.mark.parametrize(
    ("name", "ref", "event", "expected"),
    [
        ("push", TRUNK, REPOSITORY, True),
        ("push", "refs/heads/main", REPOSITORY, False),
        ("push", "refs/tags/trunk", REPOSITORY, False),
        ("pull_request", "refs/pull/7/merge", REPOSITORY, False),
        ("pull_request_target", TRUNK, REPOSITORY, False),
        ("merge_group", "refs/heads/gh-readonly-queue/trunk/pr-7-abc", REPOSITORY, False),
        ("issue_comment", TRUNK, {**REPOSITORY, "issue": {"pull_request": {"url": "…"}}}, False),
        ("workflow_run", TRUNK, {**REPOSITORY, "workflow_run": {"event": "push", "head_branch": "trunk"}}, True),
        ("workflow_run", TRUNK, {**REPOSITORY, "workflow_run": {"event": "push", "head_branch": "wip"}}, False),
        (
            "workflow_run",
            TRUNK,
            {**REPOSITORY, "workflow_run": {"event": "pull_request", "head_branch": "trunk"}},
            False,
        ),
        ("schedule", TRUNK, {"schedule": "0 3 * * *"}, True),
        ("push", TRUNK, [], None),
    ],
)
def test_githubs_default_branch_comes_from_the_event(tmp_path, name, ref, event, expected):
    (tmp_path / "event").write_text(json.dumps(event))
    values = {"ACTIONS": "true", "EVENT_NAME": name, "REF": ref, "EVENT_PATH": str(tmp_path / "event"), "SHA": "abc"}
    values |= {"SERVER_URL": "https://git.example.com", "REPOSITORY": "acme/shop", "RUN_ID": "8", "RUN_ATTEMPT": "2"}
    run = current_run({f"GITHUB_{name}": value for name, value in values.items()})
    assert run == Run("abc", "https://git.example.com/acme/shop/actions/runs/8/attempts/2", expected)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"CI_COMMIT_BRANCH": "trunk"}, True),
        ({"CI_COMMIT_BRANCH": "wip"}, False),
        ({"CI_COMMIT_TAG": "trunk", "CI_COMMIT_REF_NAME": "trunk"}, False),
        ({"CI_MERGE_REQUEST_IID": "7", "CI_COMMIT_REF_NAME": "trunk"}, False),
    ],
)
def test_only_a_branch_pipeline_is_on_gitlabs_default_branch(values, expected):
    assert current_run({"GITLAB_CI": "true", "CI_DEFAULT_BRANCH": "trunk", **values}).is_default_branch is expected


@pytest.mark.parametrize(
    ("report", "expected"),
    [
        pytest.param(
            """<testsuites><testsuite name="pytest" failures="1"><testcase classname="tests.views" name="test_a"/>
            <testcase classname="tests.views" name="test_b"><failure message="assert 1 == 2">def…</failure></testcase>
            <testcase classname="tests.views" name="test_c"><skipped type="pytest.xfail"/></testcase>
            </testsuite></testsuites>""",
            [
                Case("tests.views test_a", "passed"),
                Case("tests.views test_b", "failed", "assert 1 == 2"),
                Case("tests.views test_c", "skipped"),
            ],
            id="pytest",
        ),
        pytest.param(
            """<testsuite xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" errors="1">
            <testcase classname="Layers" name="flaky"><flakyFailure message="once"/></testcase>
            <testcase classname="Layers" name="broken"><error><![CDATA[a < b]]></error></testcase></testsuite>""",
            [Case("Layers flaky", "passed"), Case("Layers broken", "failed", "a < b")],
            id="surefire",
        ),
        pytest.param(
            """<testsuites><testsuite><testcase classname=" adds up" name=" adds up">
            <failure>\x1b[31mExpected&#27;[39m 3\x07&#x1;</failure></testcase></testsuite></testsuites>""",
            [Case("adds up", "failed", "Expected 3")],
            id="jest",
        ),
        pytest.param(
            """<testsuites><testsuite><testcase classname="shop/cart" name="TestSum">
            <failure message="Failed">sum_test.go:9: got 2</failure></testcase></testsuite></testsuites>""",
            [Case("shop/cart TestSum", "failed", "sum_test.go:9: got 2")],
            id="go",
        ),
        pytest.param(
            '<testsuites><testsuite name="a" errors="0"/><testsuite name="b" errors="1"/></testsuites>',
            [Case("b", "failed", "The suite reports an error outside its tests.")],
            id="unbuilt",
        ),
    ],
)
def test_each_tools_report_is_read(report, expected):
    assert read_cases(report.encode()) == expected


@pytest.mark.parametrize(
    ("name", "declared", "actual"),
    [
        ("café", "UTF-8", "utf-8-sig"),
        ("café", "UTF-8", "utf-16"),
        ("café", "UTF-8", "cp1252"),
        ("café", "UTF-16", "utf-8"),
        ("café", "UTF-16", "cp1252"),
        ("café", "ISO-8859-1", "utf-8"),
        ("認証方式", "Shift_JIS", "shift_jis"),
        ("проверка", "windows-1251", "cp1251"),
    ],
)
def test_a_report_reads_the_same_in_any_encoding(name, declared, actual):
    report = f'\r\n<?xml version="1.0" encoding="{declared}"?>\r\n<testsuite><testcase name="{name}"/></testsuite>'
    assert read_cases(report.encode(actual)) == [Case(name, "passed")]


@pytest.mark.parametrize(
    ("report", "cause"),
    [
        (b"", "empty"),
        (b"<testsuite><testcase", "cut short"),
        (b"<coverage/>", "not JUnit"),
        (b'<!DOCTYPE t [<!ENTITY a "aa">]><testsuite name="&a;"/>', "entities"),
        (b"\x89PNG\0\0\0\0\1\2", "binary"),
    ],
)
def test_a_bad_report_is_refused_with_the_cause(report, cause):
    with pytest.raises(Unreadable, match=cause):
        read_cases(report)


@pytest.mark.parametrize("text", ["<img src=x> @ana", "` [a](https://example.com) ``", "```\n# Big\n```", "\n\n- a\0"])
def test_a_tests_text_stays_text(text):
    html = cmarkgfm.github_flavored_markdown_to_html(summarise(None, [Case(text, "failed", text)], [text], str))
    outside_code = re.sub(r"(?s)<code>.*?</code>|</?p>|</?pre>", "", html)
    assert outside_code.split() == ["Tests:", "1", "failed.", "Warning:"]


def test_the_run_is_one_link_whatever_its_address_holds():
    summary = summarise(None, [], [], str, "https://ci.example.com/job/a (b)/8?x=1")
    assert summary == "[Open the run](https://ci.example.com/job/a%20%28b%29/8?x=1)"


def test_a_summary_fits_however_much_fails():
    summary = summarise(None, [Case("`" * 900, "failed", "`" * 9000)] * 500, ["`" * 900] * 50, str)
    assert len(summary) <= 10_000
    assert re.search(r"And 49\d more\.$", summary)
