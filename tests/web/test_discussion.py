from cortex.accounts.models import Subcortex
from cortex.discussions.models import Comment
from cortex.web import discussion
from tests.web.pages import url, words


def test_without_javascript_one_quotes_replies_edits_and_resolves(team, visit):
    artifact, client = team.artifact(), visit(team.member)
    add = f"/threads/{artifact.thread_id}/comments?next={url(artifact)}"
    refusal = client.post(add, {"body_md": "Keep my words", "quote": "Put a cache"})
    assert refusal.status_code == 400
    assert "not in this version" in words(refusal)
    assert "Keep my words" in words(refusal)

    answer = client.post(add, {"body_md": "Which one?", "quote": "Put a queue", "quote_version": 1})
    comment = Comment.objects.get()
    assert answer.url == f"{url(artifact)}#cx-{comment.id}"
    client.post(url(comment, "reply"), {"body_md": "Any will do."})
    client.post(url(comment, "edit"), {"body_md": "Which queue?"})
    assert client.post(url(comment, "resolve?next=//example.com")).url.startswith(url(comment.thread))
    page = words(client.get(url(comment)))
    for shown in ("Resolved by Member", "Put a queue", "Which queue?", "Any will do.", "Earlier text Which one?"):
        assert shown in page


def test_each_kind_becomes_evidence_and_then_says_what_cites_it(team, visit):
    mine, client = team.artifact(by=team.member), visit(team.member)
    other = team.artifact("accepted", title="Shard the ledger")
    thread = team.thread()
    for row in (thread, team.comment(thread.id), team.observation()):
        assert client.get(url(row)).context["citations"]["offered"] == [mine, other]
        assert client.get(url(row), {"q": "ledger"}).context["citations"]["offered"] == [other]
        client.post(url(mine, "cite"), {"ref": row.id})
        assert f"Cited by {mine}" in words(client.get(url(row)))


def test_threads_and_observations_are_posted_listed_and_resolved(team, visit):
    client = visit(team.member)
    new = {"title": "Why <b>so</b> slow?", "body_md": "It takes minutes.", "subcortex_id": team.subcortex.id}
    thread = client.post("/w/acme/threads/new", new).url
    client.post(f"{thread}/status", {"status": "resolved"})
    assert "Why <b>so</b> slow? Resolved" in words(client.get("/w/acme/threads"))
    assert "so</b>" not in words(client.get("/w/acme/threads?status=open"))
    client.post("/w/acme/observations/new", {"title": "Noon load", "summary_md": "900 a second.", "type": "other"})
    assert "Noon load" in words(client.get("/w/acme/observations"))


def test_sensitive_discussion_stays_out_of_pages_and_suggestions(team, visit):
    secret = {"by": team.cleared, "sensitivity": "sensitive", "title": "Zanzibar plans"}
    thread, observation, plain = team.thread(**secret), team.observation(**secret), team.thread()
    visit(team.cleared).post(url(team.artifact(**secret), "cite"), {"ref": plain.id})
    client, comment = visit(team.steward), team.comment(thread.id, by=team.cleared)
    for path in (url(thread), url(thread, "mentions"), url(comment), url(comment, "edit"), url(observation)):
        assert client.get(path).status_code == 403
    for path in ("/w/acme/threads", "/w/acme/observations", url(plain)):
        assert "Zanzibar" not in client.get(path).text
    members = visit(team.cleared).get(url(thread, "mentions")).json()["members"]
    assert [member["handle"] for member in members] == ["cleared"]


def test_a_long_thread_is_paged_and_a_reply_keeps_what_it_answers(team, visit, monkeypatch):
    monkeypatch.setattr(discussion, "PAGE_SIZE", 1)
    thread, client = team.thread(), visit(team.reader)
    first, second = team.comment(thread.id), team.comment(thread.id)
    reply = team.comment(thread.id, parent_id=first.id)

    def shown(**query):
        found = client.get(url(thread), query).context["discussion"]
        return [post.comment for talk in found.conversations for post in talk.posts], found.earlier_than

    assert shown() == ([first, reply], reply.id)
    assert shown(before=reply.id) == ([second], second.id)
    assert shown(before=second.id) == ([first], "")


def test_artifacts_offered_for_citing_name_their_subcortex(team, visit):
    billing = Subcortex.objects.create(workspace=team.workspace, slug="billing", name="Billing")
    team.artifact()
    team.artifact(subcortex_id=billing.id)
    page = words(visit(team.member).get(team.thread().get_absolute_url()))
    assert "General / ADR-0001" in page
    assert "Billing / ADR-0001" in page
