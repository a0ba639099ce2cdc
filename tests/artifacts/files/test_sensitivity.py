import pytest

from artifacts.actions.accept import accept
from artifacts.actions.attach import attach
from artifacts.actions.checks import report_check
from artifacts.actions.delete import delete_draft
from artifacts.actions.edit import update_artifact
from artifacts.actions.evidence import remove_evidence
from artifacts.actions.revisions import suggest_revision
from artifacts.event_log import visible_events
from artifacts.selectors import evidence_of
from cortex.discussions.actions.threads import update_thread
from cortex.events.models import Event
from cortex.webhooks.bodies import build_body
from tests.artifacts.files.uses import cite, is_open, showing
from tests.assets.files import upload
from tests.refusals import refused


@pytest.fixture
def secret(team):
    asset = upload(team, by=team.admin)
    team.artifact(by=team.admin, sensitivity="sensitive", body_md=showing(asset))
    assert not is_open(asset)
    return asset


def test_a_change_of_sensitivity_reaches_files_by_every_path(team):
    shown, cited, commented, logged, posted = files = [upload(team, b"a\n%d\n" % n) for n in range(5)]
    artifact = team.artifact(by=team.cleared, body_md=showing(shown))
    cite(team.member, artifact, cited)
    team.comment(artifact.thread_id, body_md=showing(commented))
    report_check(actor=team.agent, artifact_id=artifact.id, name="load", outcome="pass", asset_ids=[logged.id])
    thread = team.thread()
    team.comment(thread.id, body_md=showing(posted))
    for sensitivity in ("sensitive", "normal"):
        update_artifact(actor=team.cleared, artifact_id=artifact.id, sensitivity=sensitivity)
        update_thread(actor=team.admin, thread_id=thread.id, sensitivity=sensitivity)
        assert [is_open(each) for each in files] == [sensitivity == "normal"] * 5


def test_someone_without_clearance_binds_nothing(team, secret):
    draft = team.artifact(body_md=showing(secret))
    team.comment(draft.thread_id, body_md=showing(secret))
    with refused("REF_INVALID_REFERENCE"):
        cite(team.owner, draft, secret)
    with refused("REF_INVALID_REFERENCE"):
        team.observation(asset_ids=[secret.id])
    assert (secret.bindings.count(), is_open(secret)) == (1, False)


def test_only_its_uploader_opens_a_sensitive_file_by_using_it(team, secret):
    proposal = team.artifact("proposed", evidence_links=[])
    cite(team.cleared, proposal, secret)
    accept(actor=team.admin, artifact_id=proposal.id)
    assert [each.title for each in evidence_of(team.reader, proposal)] == ["restricted"]
    cite(team.admin, team.artifact(), secret)
    assert is_open(secret)


def test_an_uploader_reveals_nothing_by_editing_around_an_address(team, secret):
    artifact = team.artifact("accepted")
    suggest_revision(actor=team.member, artifact_id=artifact.id, body_md=showing(secret))
    for word in ("Once.", "Twice."):
        update_artifact(actor=team.admin, artifact_id=artifact.id, body_md=showing(secret) + word)
        assert not is_open(secret)


def test_a_passer_by_hides_a_file_only_while_the_canon_relies_on_it(team):
    asset, draft = upload(team), team.artifact(sensitivity="sensitive")
    team.comment(draft.thread_id, by=team.cleared, body_md=showing(asset))
    assert is_open(asset)
    link = cite(team.cleared, draft, asset)
    assert not is_open(asset)
    remove_evidence(actor=team.cleared, artifact_id=draft.id, link_id=link.id)
    assert is_open(asset)
    update_artifact(actor=team.cleared, artifact_id=draft.id, body_md=showing(asset))
    assert not is_open(asset)
    delete_draft(actor=team.cleared, artifact_id=draft.id)
    assert is_open(asset)


def test_deleting_ones_sensitive_draft_leaves_its_file_sensitive(team):
    asset = upload(team, by=team.cleared)
    draft = team.artifact(sensitivity="sensitive", body_md=showing(asset))
    delete_draft(actor=team.cleared, artifact_id=draft.id)
    assert not is_open(asset)


def test_events_and_webhooks_keep_sensitive_files_and_threads_to_themselves(team, secret):
    asset = upload(team, b"a\n", "open.csv")
    hidden, plain = team.thread(by=team.cleared, sensitivity="sensitive"), team.thread()
    for thread_id in (hidden.id, plain.id, None):
        attach(actor=team.cleared, asset_id=asset.id, thread_id=thread_id)
    seen = visible_events(team.reader).filter(type__startswith="asset.").order_by("id")
    assert [(each.subject_id, each.data.get("thread_id")) for each in seen] == [
        (asset.id, thread_id) for thread_id in (None, plain.id, None)
    ]
    sent = b"".join(build_body(event, "json") for event in Event.objects.filter(type__startswith="asset.")).decode()
    assert [text in sent for text in ("open.csv", plain.id, "results.csv", hidden.id)] == [True, True, False, False]
