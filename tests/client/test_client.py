from datetime import date

import pytest

from cortex.client import AmbiguousKey, Client, CortexError
from tests.client.conftest import BODY


def test_the_environment_says_where_cortex_is_and_who_calls(space, monkeypatch):
    monkeypatch.setenv("CORTEX_URL", f"{space.url}/api/v2/")
    monkeypatch.setenv("CORTEX_TOKEN", space.keys["agent"] + "\r\n")
    with Client() as cortex:
        assert cortex.request("GET", "/me")["kind"] == "agent"


def test_an_agent_drafts_proposes_comments_and_reports(space):
    cortex = space.agent
    draft = cortex.create_artifact(title="Queue orders", body_md=BODY, review_by_date=date(2099, 1, 2))
    assert (draft["key"], draft["status"], draft["review_by_date"]) == ("ADR-0001", "draft", "2099-01-02")
    assert cortex.propose("ADR-0001")["status"] == "proposed"
    comment = cortex.comment("ADR-0001", "Which queue?", quote="Put a queue")
    assert (comment["thread_id"], comment["quote"]) == (draft["thread_id"], "Put a queue")
    asset = cortex.upload(b"orders,p95\n900,41\n", file_name="load.csv")
    added = cortex.add_evidence("ADR-0001", "https://ci.example.com/1", asset["id"], comment["id"])
    assert [link["type"] for link in added["evidence_links"]] == ["url", "asset", "comment"]
    assert (asset["media_type"], cortex.read(asset["id"])) == ("text/csv", b"orders,p95\n900,41\n")
    space.steward.request("POST", f"/artifacts/{draft['id']}/accept")
    check = cortex.report_check("ADR-0001", "load", "fail", commit="abc1234", asset_ids=[asset["id"]])
    assert (check["outcome"], check["commit"]) == ("fail", "abc1234")
    assert [reason["code"] for reason in cortex.artifact("adr-1")["health"]["reasons"]] == ["check_failing"]


def test_the_accepted_text_is_read_by_default_and_points_to_its_revision(space):
    space.artifact("revised")
    found = space.reader.artifact("ADR-0001")
    assert (found["body_md"], found["version"]) == (BODY, 1)
    assert (found["has_pending_revision"], found["latest_version"]) == (True, 2)
    for version in ("latest", 2):
        assert "Retry three times" in space.reader.artifact("ADR-0001", version=version)["body_md"]


def test_text_that_was_never_accepted_is_read_as_it_stands(space):
    assert space.member.artifact(space.artifact("proposed")["id"])["body_md"] == BODY


def test_a_pages_address_names_its_artifact_unless_it_asks_for_other_text(space):
    id = space.artifact("draft")["id"]
    for ending in ("", "/", "#decision"):
        assert space.member.artifact(f"{space.url}/artifacts/{id}{ending}")["id"] == id
    with pytest.raises(CortexError, match="neither"):
        space.member.artifact(f"{space.url}/artifacts/{id}?as_of=2024-01-01")


def test_an_ambiguous_key_lists_its_candidates_and_can_be_narrowed(space):
    first = space.artifact("draft")
    second = space.artifact("draft", title="Use one ledger", subcortex_id=space.subcortex("billing")["id"])
    with pytest.raises(AmbiguousKey) as refused:
        space.member.artifact("ADR-0001")
    assert [row["id"] for row in refused.value.candidates] == [first["id"], second["id"]]
    assert f"{second['id']}  {space.slug}/billing  Use one ledger (draft)" in str(refused.value)
    assert space.member.artifact("adr-1", workspace=space.slug, subcortex="Billing")["id"] == second["id"]
    with pytest.raises(CortexError, match=f"{space.slug}/general, {space.slug}/billing"):
        space.member.create_artifact(title="Where does it go?", body_md=BODY)
    assert space.member.create_artifact(title="It goes here", body_md=BODY, subcortex="billing")["key"] == "ADR-0002"


def test_what_is_missing_or_hidden_is_not_found(space):
    id = space.artifact("draft")["id"]
    for client, name, place in [
        (space.outsider, id, {}),
        (space.outsider, "ADR-0001", {}),
        (space.outsider, "ADR-0001", {"workspace": space.slug}),
        (space.member, "ADR-0002", {}),
        (space.member, "ADR-0001", {"subcortex": "billing"}),
        (space.member, "../me", {}),
        (space.member, "", {}),
    ]:
        with pytest.raises(CortexError) as refused:
            client.artifact(name, **place)
        assert refused.value.code == "RESOURCE_NOT_FOUND"


def test_the_key_filter_takes_any_spelling_and_refuses_what_is_no_key(space):
    space.artifact("draft")
    space.artifact("draft")
    space.artifact("draft", type="runbook")
    for key, found in [
        ("ADR-0002", ["ADR-0002"]),
        ("adr 2", ["ADR-0002"]),
        (["adr1", "Runbook-01"], ["ADR-0001", "RUNBOOK-0001"]),
        ("ADR-999999999", []),
    ]:
        assert [row["key"] for row in space.member.artifacts(key=key, sort="created_at")] == found
    for key in ("42", "ADR-", "RFC-1", "ADR-" + "9" * 30):
        with pytest.raises(CortexError, match="such as ADR-0042"):
            list(space.member.artifacts(key=key))


def test_no_filter_is_passed_over(space):
    space.artifact("draft")
    billing = space.artifact("draft", subcortex_id=space.subcortex("billing")["id"])
    assert [row["id"] for row in space.member.artifacts(subcortex="Billing")] == [billing["id"]]
    assert list(space.member.artifacts(key=[])) == []
    with pytest.raises(CortexError, match="no subcortex biling"):
        space.member.artifacts(subcortex="biling")
    with pytest.raises(TypeError, match=r"no filter staus\. Choose from: .* status,"):
        space.member.artifacts(staus="accepted")


def test_a_key_names_evidence(space):
    cited, draft = space.artifact(), space.artifact("draft")
    link = space.member.add_evidence(draft["key"], cited["key"])["evidence_links"][-1]
    assert (link["type"], link["ref"]) == ("artifact", cited["id"])


def test_a_download_names_the_folder_that_is_missing(space, tmp_path):
    asset = space.member.upload(b"homeless", file_name="a.txt")
    with pytest.raises(FileNotFoundError, match=r"no folder .*gone to write a\.txt in"):
        space.member.download(asset["id"], tmp_path / "gone" / "a.txt")


def test_a_list_is_followed_to_its_end(space):
    ids = [space.artifact("draft")["id"] for _ in range(5)]
    rows = space.member.artifacts(limit=2, sort="number", status=["draft", "proposed"], pinned=False, q=None)
    assert [row["id"] for row in rows] == ids
    assert len(list(space.member.pages(f"/artifacts/{ids[0]}/versions"))) == 1
    assert space.member.request("DELETE", f"/artifacts/{ids[0]}") is None


def test_a_refusal_carries_the_apis_code_and_details(space):
    with pytest.raises(CortexError) as refused:
        space.member.create_artifact(title="", body_md=BODY)
    error = refused.value
    assert (error.code, error.status, error.details[0]["field"]) == ("VALIDATION_ERROR", 400, "title")
    assert error.request_id.startswith("req_")
