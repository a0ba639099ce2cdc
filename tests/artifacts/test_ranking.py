"""A limit of three stands in for the thousand matches that make a search broad."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from artifacts.actions.edit import update_artifact
from artifacts.filters import ArtifactFilters
from artifacts.suggestions import suggest
from tests.team import BODY

MENTION = f"{BODY} We shard later."


@pytest.fixture(autouse=True)
def small_limit(monkeypatch):
    monkeypatch.setattr("artifacts.search.MAX_RANKED", 3)


def page(team, cursor="", limit=2, **query):
    return ArtifactFilters({"q": "shard", **query}, actor=team.reader).page(cursor=cursor, limit=limit)


def walk(team, cursor="", **query):
    found = page(team, cursor, **query)
    return found.rows + (walk(team, found.next_cursor, **query) if found.next_cursor else [])


def test_a_broad_search_keeps_its_groups_and_reaches_every_match_once(team):
    expected = [
        team.artifact("accepted", title="Shard the ledger"),
        team.artifact(title="Shard the orders", body_md=f"{BODY} Not kafka."),
        team.artifact(tags=["shard"]),
        *reversed([team.artifact("accepted", body_md=MENTION) for _ in range(3)]),
        *reversed([team.artifact(status, body_md=MENTION) for status in ("draft", "proposed")]),
        team.artifact("deprecated", title="Shard by customer"),
        team.artifact("deprecated", body_md=MENTION),
    ]
    team.artifact("accepted", title="Shard in secret", by=team.cleared, sensitivity="sensitive")
    team.other_team.artifact(title="Shard abroad")
    team.artifact()
    assert walk(team) == expected
    assert walk(team, q="shard -kafka") == [expected[0], *expected[2:]]
    assert walk(team, status="accepted") == [expected[0], *expected[3:6]]
    assert walk(team, sort="number") == sorted(expected, key=lambda artifact: artifact.number)
    assert (page(team).total_count, page(team).total_count_capped) == (3, True)


def test_only_matches_that_are_visible_and_pass_the_filters_make_a_search_broad(team):
    in_summary = team.artifact(summary_md="We shard.", type="spec")
    in_body = team.artifact(body_md=MENTION, type="spec")
    for _ in range(2):
        team.artifact(body_md=MENTION, type="spec", by=team.cleared, sensitivity="sensitive")
        team.artifact(body_md=MENTION)
    found = page(team, type="spec")
    assert (found.rows, found.total_count, found.total_count_capped) == ([in_summary, in_body], 2, False)


def test_paging_keeps_its_order_when_a_search_crosses_the_limit(team):
    old = [team.artifact(body_md=BODY + " Shard." * times) for times in (3, 2, 1)]
    narrow = page(team, limit=1)
    new = team.artifact(body_md=BODY + " Shard." * 4)
    assert narrow.rows + walk(team, narrow.next_cursor) == old
    broad = page(team)
    update_artifact(actor=team.owner, artifact_id=new.id, body_md=BODY)
    assert broad.rows + walk(team, broad.next_cursor) == [new, *reversed(old)]


def test_a_word_that_is_nowhere_takes_one_query(team):
    team.artifact()
    actor = team.reader
    with CaptureQueriesContext(connection) as queries:
        assert ArtifactFilters({"q": "zeppelin"}, actor=actor).page().rows == []
    assert len(queries) == 1


def test_suggestions_follow_an_edit_and_heed_a_word_excluded_from_the_body(team):
    artifact = team.artifact(title="Adopt the zeppelin", body_md=MENTION)
    update_artifact(actor=team.owner, artifact_id=artifact.id, title="Adopt the submarine")
    found = [len(suggest(team.reader, artifact.workspace_id, q)) for q in ("zep", "sub", "-shard sub", "-kafka sub")]
    assert found == [0, 1, 0, 1]
