import json

import pytest
from django.core.files.storage import default_storage

from artifacts.actions.edit import update_artifact
from artifacts.actions.evidence import remove_evidence
from artifacts.actions.redact import redact
from artifacts.actions.verify import verify
from artifacts.models import FileText
from artifacts.references import Reference
from artifacts.selectors import evidence_of
from cortex.api.models import StoredResponse
from cortex.api.shapes.evidence import evidence
from cortex.events.models import Event
from cortex.web.settings.sentences import sentences
from tests.api.client import Api
from tests.artifacts.files.uses import found, read_files, showing
from tests.assets.files import upload
from tests.refusals import refused
from tests.team import BODY, LINK


@pytest.fixture
def asset(team):
    return upload(team, b"The password is zeppelin.", "zeppelin.txt")


def test_an_admin_removes_a_file_that_an_acceptance_relies_on(team, asset, django_capture_on_commit_callbacks):
    artifact = team.artifact("accepted", body_md=showing(asset), evidence_links=[Reference.parse(asset.id)])
    read_files()
    answer = [evidence(each) for each in evidence_of(team.reader, artifact)] + [{"id": asset.id, "name": "zeppelin"}]
    stored = StoredResponse.objects.create(status=200, body=json.dumps({"data": answer}, default=str))
    assert found(team.reader, "zeppelin") == {artifact}

    with django_capture_on_commit_callbacks(execute=True):
        redaction = redact(actor=team.admin, subject_id=asset.id, reason="A password")

    blob = asset.current_version.blob
    stored.refresh_from_db()
    assert (redaction.sha256_before, default_storage.exists(blob.name)) == (blob.sha256, False)
    assert (found(team.reader, "zeppelin"), FileText.objects.exists()) == (set(), False)
    assert "zeppelin" not in stored.body
    assert [each.title for each in evidence_of(team.reader, artifact)] == ["deleted file"]
    [line] = sentences(team.admin, [Event.objects.get(type="asset.redacted")])
    assert f"{line.phrase} {line.subject.text}" == "redacted a file"


def test_a_link_to_a_removed_file_survives_edits_and_can_be_removed(team, asset):
    links = [LINK, Reference.parse(asset.id)]
    first, second = (team.artifact(evidence_links=[LINK, Reference.parse(asset.id, "Run")]) for _ in range(2))
    redact(actor=team.admin, subject_id=asset.id, reason="A password")
    update_artifact(actor=team.owner, artifact_id=first.id, evidence_links=links)
    assert first.evidence.current().count() == 2
    update_artifact(actor=team.owner, artifact_id=first.id, evidence_links=[LINK])
    remove_evidence(actor=team.owner, artifact_id=second.id, link_id=second.evidence.get(type="asset").id)
    assert [each.evidence.current().get().type for each in (first, second)] == ["url", "url"]


def test_a_redaction_names_the_files_that_still_have_the_secret(team, asset):
    twin = upload(team, b"The password is zeppelin.", "copy.txt", external_id="copy")
    artifact = team.artifact(body_md=f"{BODY} The password is zeppelin.")
    read_files()
    assert redact(actor=team.admin, subject_id=asset.id, reason="A leak").also_in == [twin.id]
    assert redact(actor=team.admin, subject_id=artifact.id, text="is zeppelin", reason="A leak").also_in == [twin.id]


def test_only_an_admin_removes_a_file_and_only_whole(team, asset):
    with refused("AUTHZ_TRUST_TIER_REQUIRED"):
        redact(actor=team.steward, subject_id=asset.id, reason="A password")
    with refused("VALIDATION_ERROR"):
        redact(actor=team.admin, subject_id=asset.id, text="zeppelin", reason="A password")


def test_the_api_cites_a_file_and_redacts_it(team, asset):
    api, path = Api.of(team, team.admin), f"/artifacts/{team.artifact().id}/evidence"
    added = api.post(path, {"evidence_links": [{"type": "asset", "ref": asset.id}]}).data["evidence_links"][-1]
    assert (added["title"], added["version_id"]) == ("zeppelin.txt", asset.current_version_id)
    observation = team.observation(asset_ids=[asset.id])
    assert api.get("/observations").data[0]["asset_ids"] == [asset.id]
    assert api.post("/redactions", {"subject_id": observation.id, "reason": "A leak"}).bad_fields == ["text"]
    assert api.post("/redactions", {"subject_id": asset.id, "reason": "A leak"}).status == 201
    assert api.get(path).data[-1]["entity"] == {"id": asset.id, "title": "deleted file"}


def test_a_verification_whose_file_was_removed_says_so(team, asset, client):
    artifact = team.artifact("accepted")
    verify(actor=team.member, artifact_id=artifact.id, status="verified", evidence_link=asset.id)
    redact(actor=team.admin, subject_id=asset.id, reason="A password")
    client.force_login(team.reader.principal)
    assert "deleted file" in client.get(artifact.get_absolute_url()).text
