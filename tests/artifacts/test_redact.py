from functools import partial

import pytest
from django.db import DatabaseError, connection, transaction
from django.test import Client

from artifacts.actions import moves
from artifacts.actions.accept import accept
from artifacts.actions.checks import report_check
from artifacts.actions.edit import update_artifact
from artifacts.actions.redact import redact
from artifacts.actions.revisions import suggest_revision
from artifacts.history import history_of
from artifacts.models import Artifact, Redaction, Tally
from artifacts.references import Reference
from cortex.accounts.actor import Actor
from cortex.core.erasure import Secret
from cortex.discussions.models import Comment
from tests.api.client import Api
from tests.refusals import refused
from tests.team import BODY

SECRET = 'zqxjkv"&<*wvbnmq*é/kqzzyx'
PIECES = ("zqxj", "wvbn", "kqzz")


def tables_with_a_piece():
    """Whole rows as text, so that arrays, JSON and search vectors count too."""
    with connection.cursor() as cursor:
        found = set()
        for table in connection.introspection.table_names():
            cursor.execute(f'SELECT 1 FROM "{table}" row WHERE row::text ~ %s LIMIT 1', ["|".join(PIECES)])
            if cursor.fetchone():
                found.add(table)
    return found


def erase(team, subject, text=SECRET, **fields):
    return redact(**{"actor": team.admin, "subject_id": subject.id, "text": text, "reason": "A key", **fields})


def test_no_table_keeps_a_copy_and_a_replay_repeats_no_write(team):
    client = Client(headers={"Authorization": f"Bearer {team.key(team.admin)}"})
    sent = []

    def send(method, path, **body):
        arguments = (f"/api/v2/{path}", body, "application/json")
        sent.append(partial(getattr(client, method), *arguments, headers={"Idempotency-Key": str(len(sent))}))
        response = sent[-1]()
        assert response.status_code < 300, response.content
        return response.json()["data"]

    url = "https://example.com/?key=zqxjkv%22%26%3C%2Awvbnmq%2A%C3%A9%2Fkqzzyx"
    body = f"{BODY}\nUse {SECRET} to sign in.\n\n```python\nkey = {SECRET}\n```\n"
    artifact = team.artifact("proposed", title=f"Key {SECRET}", summary_md=SECRET, body_md=body, tags=[SECRET])
    path = f"artifacts/{artifact.id}"
    send("patch", path, body_md=body + "More.", version_note=SECRET)
    send("post", f"{path}/evidence", evidence_links=[{"type": "url", "ref": url, "note": SECRET}])
    accept(actor=team.steward, artifact_id=artifact.id, notes=SECRET)
    send("post", f"{path}/verify", status="verified", evidence_link=url, notes=SECRET)
    comments = f"threads/{artifact.thread_id}/comments"
    comment = send("post", comments, body_md=f"Is {SECRET} live?", quote="to sign in")
    send("patch", f"comments/{comment['id']}", body_md="Never mind.")
    send("post", comments, body_md="Half of it", quote="Use zqxjkv")
    for name in (SECRET, "REDACTED"):
        report_check(actor=team.agent, artifact_id=artifact.id, name=name, outcome="fail", summary_md=SECRET, url=url)
    moves.deprecate(actor=team.steward, artifact_id=artifact.id, reason=SECRET)
    # What two writers at once may leave behind.
    key = {"workspace": team.workspace, "sensitivity": "normal", "facet": "tag", "value": SECRET}
    Tally.objects.bulk_create([Tally(**key, count=1), Tally(**key, count=-1)])
    assert len(tables_with_a_piece()) == 16
    before = Artifact.objects.get(id=artifact.id).latest_version.sha256

    record = send("post", "redactions", subject_id=artifact.id, text=SECRET, reason="A live key")

    assert tables_with_a_piece() == set()
    artifact.refresh_from_db()
    version = artifact.latest_version
    assert "Use REDACTED to sign in." in version.body_html
    assert (record["sha256_before"], record["sha256_after"], record["also_in"]) == (before, version.sha256, [])
    assert version.sha256 == version.text.sha256 == artifact.acceptance.sha256 != before
    assert (history_of(team.reader, artifact)[-1].action, artifact.status) == ("redact", "deprecated")
    assert [replay().headers["X-Idempotency-Replayed"] for replay in sent] == ["true"] * len(sent)
    assert (Comment.objects.count(), Redaction.objects.count()) == (2, 1)
    assert Api.of(team, team.admin).get("/redactions").ids == [record["id"]]
    assert Api.of(team, team.outsider).get("/redactions").ids == []


def test_the_admin_is_told_where_else_in_the_workspace_it_is(team):
    thread = team.thread(body_md=f"Try {SECRET}")
    comment = team.comment(thread.id, body_md=SECRET)
    observation = team.observation(summary_md=f"log: {SECRET}", metadata={"env": [{SECRET: SECRET}]})
    artifact = team.artifact()
    review = team.comment(artifact.thread_id, body_md=SECRET)
    foreign = team.other_team.thread(body_md=SECRET)
    assert erase(team, comment).also_in == [artifact.id, observation.id]
    assert erase(team, observation).also_in == [artifact.id]
    assert erase(team, review).also_in == []
    assert tables_with_a_piece() == {"discussions_thread"}
    erase(team.other_team, foreign)
    assert tables_with_a_piece() == set()


@pytest.mark.parametrize("revision", [None, "REDACTED", f"{SECRET} again"])
def test_no_pending_revision_appears_or_vanishes(team, revision):
    artifact = team.artifact("accepted", body_md=BODY + SECRET)
    if revision:
        suggest_revision(actor=team.member, artifact_id=artifact.id, body_md=BODY + revision)
    erase(team, artifact, version=1)
    edited = update_artifact(actor=team.admin, artifact_id=artifact.id, tags=["later"])
    assert edited.has_pending_revision == bool(revision)
    assert all(version.sha256 == version.text.sha256 for version in artifact.versions.all())


def test_addresses_stay_addresses_and_may_become_one(team):
    hook = "https://hooks.example.com/T0/B1"
    artifact = team.artifact("accepted", evidence_links=[Reference("url", hook), Reference("url", hook + "/x")])
    erase(team, artifact, hook)
    assert [link.ref for link in artifact.evidence.current()] == ["https://redacted.invalid/"]


def test_only_a_human_admin_with_the_scope_may_and_a_refusal_changes_nothing(team):
    artifact = team.artifact(body_md=f"{BODY}{SECRET} abc**def**ghi abcdefghi")
    for code, field, change in [
        ("AUTHZ_TRUST_TIER_REQUIRED", None, {"actor": team.steward}),
        ("AUTHZ_FORBIDDEN", None, {"actor": team.agent}),
        ("AUTH_INSUFFICIENT_SCOPE", None, {"actor": Actor.of(team.admin.principal, ["read", "review"])}),
        ("RESOURCE_NOT_FOUND", None, {"actor": team.outsider}),
        ("RESOURCE_NOT_FOUND", "version", {"version": 2}),
        ("VALIDATION_ERROR", "subject_id", {"subject_id": "x"}),
        ("VALIDATION_ERROR", "reason", {"reason": f"It was {SECRET}"}),
        ("VALIDATION_ERROR", "reason", {"reason": " "}),
        *(("VALIDATION_ERROR", "text", {"text": text}) for text in ("zqx", "not in there", "abcdefghi")),
    ]:
        with refused(code, field):
            erase(team, artifact, **change)
    assert artifact.versions.get().body_md.endswith(" abcdefghi")
    assert not Redaction.objects.exists()


def test_the_record_cannot_be_changed(team):
    record = erase(team, team.thread(body_md=SECRET))
    for attempt in (record.delete, lambda: Redaction.objects.update(reason="Other")):
        with pytest.raises(DatabaseError), transaction.atomic():
            attempt()


def test_a_key_of_several_lines_is_found_however_it_is_indented():
    assert Secret("BEGIN\r\nabcd\r\nEND\r\n").erase("a\n    BEGIN\n    abcd\n    END\nb") == "a\n    REDACTED\nb"
