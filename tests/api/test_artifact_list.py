from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from artifacts.actions.curate import set_pinned
from artifacts.actions.edit import update_artifact
from artifacts.actions.vote import vote
from artifacts.models import Artifact
from artifacts.references import Reference
from cortex.accounts.actions.subcortexes import create_subcortex
from tests.team import BODY


def walk(client, **query):
    rows, cursor = [], ""
    while cursor is not None:
        answer = client.get("/artifacts", cursor=cursor, limit=2, **query)
        rows, cursor = rows + answer.data, answer.body["pagination"]["cursor"]
        assert answer.body["pagination"]["has_more"] == (cursor is not None)
    return rows


def test_each_filter_finds_exactly_its_rows(team, api):
    ops = create_subcortex(actor=team.admin, workspace_id=team.workspace.id, slug="ops")
    plain = team.artifact(review_by_date=date(2020, 1, 1))
    runbook = team.artifact("proposed", type="runbook", subcortex_id=ops.id, by=team.member, tags=["db", "on call"])
    overdue = team.artifact("accepted", type="spec", review_by_date=date(2020, 1, 1), tags=["api"])
    secret = team.artifact(sensitivity="sensitive", owner_id=team.admin.id)
    set_pinned(actor=team.steward, artifact_id=overdue.id, is_pinned=True)
    foreign = team.other_team.artifact()
    admin = api(team.admin)
    for query, expected in [
        ({}, [plain, runbook, overdue, secret]),
        ({"workspace_id": foreign.workspace_id}, []),
        ({"subcortex_id": ops.id}, [runbook]),
        ({"type": "runbook,spec"}, [runbook, overdue]),
        ({"status": "proposed, accepted", "type": "spec"}, [overdue]),
        ({"owner_id": team.admin.id}, [secret]),
        ({"created_by_id": team.member.id}, [runbook]),
        ({"sensitivity": "sensitive"}, [secret]),
        ({"tag": "on call,api"}, [runbook, overdue]),
        ({"review_due": "true"}, [overdue]),
        ({"review_due": "false"}, [plain, runbook, secret]),
        ({"pinned": "true"}, [overdue]),
    ]:
        answer = admin.get("/artifacts", **query)
        assert set(answer.ids) == {artifact.id for artifact in expected}, query
        assert answer.body["meta"]["total_count"] == len(expected)
    assert secret.id not in api(team.steward).get("/artifacts").ids


def test_every_sort_pages_through_ties_and_missing_dates(team, api):
    for index, title in enumerate(["b", "A", "b", "C", "b", "a", "ä"]):
        due = date(2030, 1, 1 + index % 2) if index % 3 else None
        artifact = team.artifact(title=title * 10, type=["adr", "spec"][index % 2], review_by_date=due)
        vote(actor=team.member, artifact_id=artifact.id, value=index % 3 - 1)
    Artifact.objects.filter(title__startswith="b").update(updated_at=artifact.updated_at)
    reader = api(team.reader)
    for name in ("updated_at", "created_at", "title", "number", "review_by_date", "vote_score"):
        for sign in ("", "-"):
            rows = walk(reader, sort=sign + name)
            values = [row["stats"][name] if name == "vote_score" else row[name] for row in rows]
            known = [value.lower() if name == "title" else value for value in values if value is not None]
            assert len({row["id"] for row in rows}) == len(rows) == 7
            assert known == sorted(known, reverse=bool(sign)), sign + name
            assert None not in values[: len(known)]


def test_the_last_edited_comes_first(team, api):
    first, second = team.artifact(), team.artifact()
    update_artifact(actor=team.owner, artifact_id=first.id, tags=["edited"])
    vote(actor=team.member, artifact_id=second.id, value=1)
    rows = api(team.member).get("/artifacts").data
    assert [(row["id"], row["my_vote"]) for row in rows] == [(first.id, 0), (second.id, 1)]


def test_a_cursor_is_only_good_unchanged_and_for_its_own_sort(team, api):
    team.artifact(), team.artifact()
    reader = api(team.reader)
    cursor = reader.get("/artifacts", limit=1).body["pagination"]["cursor"]
    for query in (
        {"cursor": "e30="},
        {"cursor": "é.é"},
        {"cursor": "A" + cursor[1:]},
        {"cursor": cursor, "sort": "title"},
    ):
        assert reader.get("/artifacts", **query).refusal == (400, "PAGINATION_INVALID_CURSOR")


def test_search_covers_each_field_and_ranks_titles_and_canon_first(team, api):
    retired = team.artifact("deprecated", title="Sharding by customer")
    in_body = team.artifact(body_md=BODY + "We shard later.")
    accepted = team.artifact("accepted", body_md=BODY + "We shard later.")
    in_title = team.artifact(title="Shard the orders table")
    reader = api(team.reader)
    assert [row["id"] for row in walk(reader, q="shards")] == [in_title.id, accepted.id, in_body.id, retired.id]
    in_summary, tagged = team.artifact(summary_md="About *résumés*."), team.artifact(tags=["kafka"])
    assert reader.get("/artifacts", q="resume").ids == [in_summary.id]
    assert reader.get("/artifacts", q="kafka").ids == [tagged.id]
    assert reader.get("/artifacts", q="ADR-2").ids == [in_body.id]


@pytest.mark.parametrize("q", ["'", '"', "a &", "C:\\temp\\", "!", "-", "-queue", "%"])
def test_no_search_text_is_an_error(team, api, q):
    team.artifact()
    assert api(team.reader).get("/artifacts", q=q).status == 200


def test_an_edit_is_searchable_at_once(team, api):
    artifact = team.artifact(title="Adopt the zeppelin")
    update_artifact(actor=team.owner, artifact_id=artifact.id, title="Adopt the submarine")
    assert [len(api(team.reader).get("/artifacts", q=q).data) for q in ("zeppelin", "submarine")] == [0, 1]


def test_list_and_detail_take_as_many_queries_for_100_rows_as_for_one(team, api):
    reader = api(team.reader)
    reader.get("/me")

    def queries(path, **query):
        with CaptureQueriesContext(connection) as captured:
            answer = reader.get(path, **query)
        return len(captured), answer

    artifact = team.artifact("accepted", evidence_links=[Reference("observation", team.observation().id)])
    for_one, _ = queries("/artifacts")
    detail_for_one, _ = queries(f"/artifacts/{artifact.id}", include="versions,citations")

    links = []
    for index in range(100):
        links.append(Reference("observation", team.observation().id))
        team.artifact("draft" if index % 10 else "accepted", evidence_links=[Reference("artifact", artifact.id)])
        update_artifact(actor=team.owner, artifact_id=artifact.id, create_new_version=True)
    update_artifact(actor=team.owner, artifact_id=artifact.id, evidence_links=links)

    for_many, page = queries("/artifacts", limit=500)
    detail_for_many, detail = queries(f"/artifacts/{artifact.id}", include="versions,citations")
    assert (len(page.data), page.body["pagination"]["limit"]) == (100, 100)
    assert [len(detail.data[name]) for name in ("evidence_links", "citations", "versions")] == [100, 100, 101]
    assert (for_many, detail_for_many) == (for_one, detail_for_one)


def test_a_search_tells_accepted_words_from_those_of_a_pending_revision(team, api):
    artifact = team.artifact("accepted", title="Adopt the zeppelin")
    update_artifact(actor=team.owner, artifact_id=artifact.id, title="Adopt the submarine")
    hits = [api(team.reader).get("/artifacts", q=q).data[0] for q in ("zeppelin", "submarine")]
    assert [hit["snippet_is_from_revision"] for hit in hits] == [False, True]
    assert {hit["accepted_title"] for hit in hits} == {"Adopt the zeppelin"}


def test_a_detail_names_the_last_successor_that_the_caller_may_see(team, api):
    first, second = team.artifact("accepted"), team.artifact("accepted")
    last = team.artifact("accepted", by=team.admin, sensitivity="sensitive")
    for old, new in ((first, second), (second, last)):
        api(team.admin).post(f"/artifacts/{old.id}/supersede", {"successor_id": new.id})
    assert api(team.admin).get(f"/artifacts/{first.id}").data["replacement"]["id"] == last.id
    assert api(team.reader).get(f"/artifacts/{first.id}").data["replacement"]["id"] == second.id
    assert api(team.reader).get(f"/artifacts/{second.id}").data["replacement"] is None
