from datetime import date

import pytest

from artifacts.actions.edit import update_artifact
from artifacts.actions.evidence import add_evidence
from artifacts.models import Artifact
from artifacts.references import Reference
from cortex.web.views.editor_start import starters
from tests.team import BODY, LINK
from tests.web.pages import as_shown, url, words

NEW = "/w/acme/artifacts/new"


def sent(response, **changes):
    rows = response.context["form"].evidence
    data = {f"evidence:{ref}": note for ref, note in rows.notes.items()}
    return as_shown(response) | data | {f"evidence-seen:{ref}": note for ref, note in rows.seen.items()} | changes


@pytest.mark.parametrize("type", Artifact.Type.values)
def test_a_template_replaces_a_template_and_never_typed_text(team, visit, type):
    def body_after(body):
        response = visit(team.member).post(NEW, {"step": "template", "type": type, "body_md": body})
        assert response.status_code == 200
        return response.context["form"]["body_md"].value()

    assert body_after(starters()["adr"].replace("\n", "\r\n")) == starters()[type]
    assert body_after("Mine.") == f"Mine.\n\n{starters()[type]}"


def test_a_draft_that_cites_a_thread_takes_over_its_details(team, visit):
    thread, client = team.thread(by=team.cleared, tags=["billing"], sensitivity="sensitive"), visit(team.cleared)
    assert visit(team.member).get(NEW, {"cites": thread.id}).status_code == 404
    client.post(NEW, sent(client.get(NEW, {"cites": thread.id})))
    artifact = Artifact.objects.get()
    assert (artifact.title, artifact.tags, artifact.sensitivity) == (thread.title, ["billing"], "sensitive")
    assert artifact.evidence.get().cited_thread == thread


def test_hints_and_searches_find_only_what_one_may_see(team, visit):
    hidden = {"by": team.cleared, "sensitivity": "sensitive"}
    thread = team.thread(title="Zebra billing thread", **hidden)
    found = [
        thread,
        team.comment(thread.id, by=team.cleared, body_md="Zebra billing comment"),
        team.observation(title="Zebra billing check", **hidden),
        team.artifact("accepted", title="Zebra billing queues", **hidden),
    ]
    search = {"step": "find", "title": "Queue for billing", "ref": "billing", "predecessor_search": "billing"}
    page = visit(team.cleared).post(NEW, search)
    assert all(f'name="pick" value="{row.id}"' in page.text for row in found)
    assert f'name="supersedes_id" value="{found[-1].id}"' in page.text
    assert "Something similar exists" in page.text
    assert "Zebra" not in visit(team.member).post(NEW, search).text


def test_a_stale_form_changes_only_what_its_author_changed(team, visit):
    artifact, client = team.artifact(tags=["a", "b", "c"]), visit(team.owner)
    mine = sent(client.get(url(artifact, "edit")), tags="b, c, mine", ref="https://example.com/mine")
    del mine[f"evidence:{LINK.ref}"]
    day = date(2040, 1, 1)
    update_artifact(actor=team.admin, artifact_id=artifact.id, tags=["a", "b", "theirs"], review_by_date=day)
    add_evidence(actor=team.member, artifact_id=artifact.id, evidence_links=[Reference.parse("https://example.com/t")])
    client.post(url(artifact, "edit"), mine)
    artifact.refresh_from_db()
    assert (artifact.tags, artifact.review_by_date) == (["b", "mine", "theirs"], day)
    assert {link.ref for link in artifact.evidence.current()} == {"https://example.com/mine", "https://example.com/t"}


def test_a_date_that_both_changed_needs_a_second_save(team, visit):
    artifact, client = team.artifact(), visit(team.owner)
    mine = sent(client.get(url(artifact, "edit")), review_by_date="2041-01-01")
    update_artifact(actor=team.admin, artifact_id=artifact.id, review_by_date=date(2040, 1, 1))
    page = client.post(url(artifact, "edit"), mine)
    assert "Someone changed this to 2040-01-01" in words(page)
    client.post(url(artifact, "edit"), sent(page))
    assert Artifact.objects.get().review_by_date == date(2041, 1, 1)


def test_a_suggestion_says_when_it_builds_on_a_pending_revision(team, visit):
    page = visit(team.cleared).get(url(team.artifact("revised"), "revise"))
    assert "building on the pending revision, version 2, by Member" in words(page)


def test_neither_a_foreign_form_nor_a_password_is_handed_back(team, visit):
    client = visit(team.member)
    client.handler.enforce_csrf_checks = True
    ours = {"Origin": "http://testserver"}
    assert BODY in client.post(NEW, {"body_md": BODY}, headers=ours).text
    assert BODY not in client.post(NEW, {"body_md": BODY}, headers={"Origin": "https://example.com"}).text
    assert "hunter2" not in client.post("/sign-in", {"password": "hunter2"}, headers=ours).text
