"""The page and the API search alike, so most of these tests run against both."""

import pytest
from playwright.sync_api import expect

from artifacts.actions.revisions import suggest_revision
from artifacts.actions.supersede import supersede
from artifacts.models import Artifact
from tests.api.client import Api
from tests.team import BODY
from tests.web.pages import words

BROWSE, SUGGESTIONS = "/w/acme/artifacts", "/w/acme/suggestions"


@pytest.fixture
def search(team, visit):
    """Gives the IDs found and the correction, having checked that the page and the API agree."""

    def both(q, actor=None):
        actor = actor or team.reader
        page, answer = visit(actor).get(BROWSE, {"q": q}), Api.of(team, actor).get("/artifacts", q=q)
        found = [row.id for row in page.context["page"].rows], page.context["correction"]
        assert (answer.ids, answer.body["meta"]["did_you_mean"]) == found
        return found

    return both


def test_awkward_text_is_found_and_never_an_error(team, search):
    texts = {
        "我们决定采用数据库分片": ["数据库", "分片"],
        "Attach a résumé": ["resume"],
        "It logs FATAL: disk full": ["FATAL: disk", '"disk full"', "logging"],
        r"Look in `C:\temp\` first": ["C:\\temp\\"],
        "Written in C++": ["C++", "written -java"],
        "Written in C# or Java": ["C#"],
        "This follows ADR-12": ["ADR-12"],
        "Raise max_connections": ["max_connections"],
    }
    ids = {text: team.artifact(body_md=f"{text}\n\n{'Filler. ' * 8}").id for text in texts}
    for text, queries in texts.items():
        for q in queries:
            assert search(q)[0] == [ids[text]], q
    assert search("a &")[0] == [ids["Attach a résumé"]]
    for q in ('"', "'", '"full disk"'):
        assert search(q) == ([], None)


def test_accepted_text_leads_and_a_superseded_hit_names_the_end_of_its_chain(team, search, visit):
    old = team.artifact("superseded", title="Queue the ledger")
    last = team.artifact("accepted", title="Bill at once", body_md=BODY + "Mind the ledger.")
    supersede(actor=team.steward, artifact_id=old.superseded_by_id, successor_id=last.id)
    assert search("ledger")[0] == [last.id, old.id]
    assert "Replaced by ADR-0003 Bill at once" in words(visit(team.reader).get(BROWSE, {"q": "ledger"}))
    first, second = Api.of(team, team.reader).get("/artifacts", q="ledger").data
    assert (first["replacement"], second["replacement"]["id"]) == (None, last.id)
    assert [part["text"] for part in first["snippet"] if part["is_match"]] == ["ledger"]


def test_a_list_shows_the_accepted_text_plainly(team, visit):
    artifact, client = team.artifact("accepted", summary_md="Use **one** `<b>` queue."), visit(team.reader)
    suggest_revision(actor=team.member, artifact_id=artifact.id, title="Stream everything", summary_md="No more.")
    listing = words(client.get(BROWSE))
    assert "Queue orders before billing Use one <b> queue." in listing
    assert "Revision pending" in listing
    assert "Stream everything" not in listing
    assert "Use one &lt;b&gt; <mark>queue</mark>." in client.get(BROWSE, {"q": "queues"}).text
    assert "In the pending revision: Stream everything" in words(client.get(BROWSE, {"q": "stream"}))


def test_a_misspelt_title_word_is_corrected(team, search):
    team.artifact(title="Run Kubernetes everywhere")
    assert search('"Run kuberentes" -java') == ([], '"Run kubernetes" -java')
    assert search("ubernetis evrywhere") == ([], "kubernetes everywhere")
    assert search("kuberentes giraffe") == ([], None)


def test_a_hidden_word_is_in_no_result_correction_suggestion_or_facet(team, search, visit):
    team.artifact(title="Zanzibar launch", tags=["zanzibar"], sensitivity="sensitive")
    team.other_team.artifact(title="Zanzibar abroad", tags=["zanzibar"])
    team.artifact(title="Launching rockets")
    for q in ("zanzibar", "zanzibra", "luanch"):
        assert search(q) == ([], None)
    assert search("zanzibra", team.cleared) == ([], "zanzibar")
    for address in (BROWSE, f"{SUGGESTIONS}?q=zan", "/w/acme/"):
        assert "zanzibar" not in visit(team.reader).get(address).text.lower()
        assert "zanzibar" in visit(team.cleared).get(address).text.lower()


def counts(client, **query):
    groups = client.get(BROWSE, query).context["groups"]
    return {group.legend: {option.label: option.count for option in group.options} for group in groups}


def test_a_facet_is_counted_under_the_other_filters(team, visit):
    team.artifact("accepted", tags=["billing", "queues"])
    team.artifact(tags=["billing"], type="spec", by=team.member)
    team.artifact(tags=["other"])
    client = visit(team.reader)
    assert counts(client, tag="billing", status="draft") == {
        "Status": {"Draft": "1", "Accepted": "1"},
        "Type": {"Spec": "1"},
        "Subcortex": {"General": "1"},
        "Tag": {"billing": "1", "other": "1"},
        "Owner": {"Member": "1"},
    }
    assert counts(client, owner_id=team.outsider.id) == {"Owner": {"Owner": "2", "Member": "1", "Unknown": "0"}}


def test_health_is_counted_under_the_other_filters_and_only_where_visible(team, visit):
    for fields in ({"tags": ["billing"]}, {}, {"by": team.cleared, "sensitivity": "sensitive"}):
        Artifact.objects.filter(id=team.artifact("accepted", **fields).id).update(review_by_date="2001-02-03")
    team.artifact()
    client = visit(team.reader)
    assert counts(client)["Health"] == {"Needs attention": "2"}
    assert counts(client, tag="billing")["Health"] == {"Needs attention": "1"}
    assert counts(client, health="ok")["Health"] == {"Needs attention": "2", "Healthy": "1"}


def test_counting_under_several_filters_stops_at_the_limit(team, visit, monkeypatch):
    monkeypatch.setattr("artifacts.filters.MAX_COUNT", 2)
    for _ in range(4):
        team.artifact()
    client = visit(team.reader)
    assert counts(client, type="adr")["Status"] == {"Draft": "4"}
    statuses = counts(client, type="adr", owner_id=team.owner.id)["Status"]
    assert (statuses["Draft"], statuses["Accepted"]) == ("2+", "")


def test_suggestions_and_filters_work_by_keyboard(live_team, open_page):
    live_team.artifact(title="Shard the <i>index</i>")
    accepted = live_team.artifact("accepted", title="Shard the ledger")
    page = open_page(live_team.reader)
    page.goto(BROWSE)
    page.get_by_role("checkbox", name="Draft").press("Space")
    expect(page.locator("#cx-count")).to_contain_text("1 artifact")
    expect(page.get_by_role("checkbox", name="Draft")).to_be_focused()
    page.keyboard.type("/sha")
    options = page.get_by_role("listbox").get_by_role("option")
    expect(options).to_contain_text(["Shard the ledger", "Shard the <i>index</i>"])
    page.keyboard.press("Escape")
    expect(options).to_have_count(0)
    page.keyboard.press("ArrowDown")
    expect(options).to_have_count(2)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    page.wait_for_url(f"**/{accepted.id}")
