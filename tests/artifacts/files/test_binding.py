import pytest
from django.core.files.storage import default_storage
from django.db import connection
from django.test.utils import CaptureQueriesContext

from artifacts.actions.accept import accept
from artifacts.actions.attach import attach, detach
from artifacts.actions.checks import report_check
from artifacts.actions.delete import delete_draft
from artifacts.actions.edit import update_artifact
from artifacts.actions.evidence import remove_evidence
from artifacts.actions.imports import imported_text
from artifacts.actions.verify import verify
from artifacts.history import history_of
from artifacts.references import Reference
from artifacts.selectors import evidence_of
from artifacts.steps.provenance import Origin
from cortex.api.shapes.content import observation as observation_shape
from cortex.api.shapes.evidence import evidence_link
from cortex.assets import limits
from cortex.assets.actions.delete import delete_asset
from cortex.assets.models import Asset, Blob
from cortex.assets.orphans import clear_removed_workspaces
from cortex.core.ids import new_id
from cortex.discussions.actions.comments import edit_comment
from cortex.events.models import Event
from cortex.observations.models import Observation, with_asset_ids
from cortex.onboarding.actions import remove_samples
from tests.artifacts.files.uses import cite, is_held, revise, showing
from tests.artifacts.importing import import_artifact
from tests.assets.files import upload
from tests.refusals import refused
from tests.team import BODY


def test_writes_without_files_never_touch_the_store(team):
    thread = team.thread()
    with CaptureQueriesContext(connection) as queries:
        artifact = team.artifact("revised", evidence_links=[Reference.parse(thread.id)])
        team.comment(artifact.thread_id)
        observation_shape(team.observation())
    [mention] = [query["sql"] for query in queries if "assets_" in query["sql"]]
    assert 'FROM "artifacts_evidencelink"' in mention


def test_a_version_holds_its_files_until_its_draft_is_deleted(team):
    asset = upload(team)
    draft = team.artifact(body_md=showing(asset))
    team.comment(draft.thread_id, body_md=showing(asset))
    update_artifact(actor=team.owner, artifact_id=draft.id, body_md=BODY)
    assert is_held(team, asset)
    delete_draft(actor=team.owner, artifact_id=draft.id)
    assert not asset.bindings.exists()


@pytest.mark.parametrize("dialect", ["github", "mkdocs"])
def test_an_indented_picture_is_code_on_github_and_a_picture_in_mkdocs(team, dialect):
    asset = upload(team)
    text = f"{BODY}\n!!! note\n\n    ![Chart]({asset.current_version.get_absolute_url()})\n"
    draft = team.artifact(body_md=text, dialect=dialect)
    assert is_held(team, asset) == (dialect == "mkdocs")
    update_artifact(actor=team.owner, artifact_id=draft.id, dialect="mkdocs")
    assert asset.bindings.get().owner_id == draft.latest_version_id


def test_an_import_binds_its_files(team):
    asset, text = upload(team), imported_text("Queues", showing(upload(team)))
    fields = {"subcortex": team.subcortex, "origin": Origin("a.md", "0", None), "owner_id": team.owner.id}
    import_artifact(actor=team.steward, id=new_id("artifact"), text=text, status="accepted", **fields)
    assert is_held(team, asset)


def test_evidence_stays_pinned_through_a_new_version_and_a_new_note(team):
    asset, draft = upload(team), team.artifact(evidence_links=[])
    cite(team.contributor, draft, asset)
    revise(team, asset)
    update_artifact(actor=team.owner, artifact_id=draft.id, evidence_links=[Reference.parse(asset.id, "Run 2")])
    [shape] = map(evidence_link, evidence_of(team.reader, draft))
    assert (shape["version_id"], shape["title"], shape["note"]) == (asset.current_version_id, "results.csv", "Run 2")


def test_removed_evidence_frees_its_file_and_then_reads_as_deleted(team):
    asset, draft = upload(team), team.artifact(evidence_links=[])
    link = cite(team.owner, draft, asset)
    assert is_held(team, asset)
    remove_evidence(actor=team.owner, artifact_id=draft.id, link_id=link.id)
    delete_asset(actor=team.contributor, asset_id=asset.id)
    assert [entry.evidence.title for entry in history_of(team.reader, draft) if entry.evidence] == ["deleted file"] * 2


def test_an_acceptance_holds_all_that_its_evidence_uses(team):
    cited, posted, replied, commented, unrelated = files = [upload(team, b"a\n%d\n" % n) for n in range(5)]
    thread, other = team.thread(body_md=showing(posted)), team.thread(body_md=showing(unrelated))
    team.comment(thread.id, body_md=showing(replied))
    comment = team.comment(other.id)
    edit_comment(actor=team.contributor, comment_id=comment.id, body_md=showing(commented))
    proposal = team.artifact("proposed")
    links = [cite(team.owner, proposal, target) for target in (cited, thread, comment)]
    assert [is_held(team, each) for each in files] == [True, False, False, False, False]
    accept(actor=team.steward, artifact_id=proposal.id)
    for link in links:
        remove_evidence(actor=team.owner, artifact_id=proposal.id, link_id=link.id)
    assert [is_held(team, each) for each in files] == [True, True, True, True, False]


def test_verifications_and_checks_hold_their_files(team):
    proof, log, artifact = upload(team), upload(team, b"ok\n", "run.txt"), team.artifact()
    verify(actor=team.member, artifact_id=artifact.id, status="verified", evidence_link=proof.id)
    report_check(actor=team.agent, artifact_id=artifact.id, name="load", outcome="pass", asset_ids=[log.id, log.id])
    assert [is_held(team, proof), is_held(team, log)] == [True, True]
    for row in (Observation.objects.get(), with_asset_ids(Observation.objects.all()).get()):
        assert observation_shape(row)["asset_ids"] == [log.id]


def test_attaching_again_gives_the_same_binding_and_one_event(team):
    asset, thread = upload(team), team.thread()
    request = {"actor": team.contributor, "asset_id": asset.id, "comment_id": team.comment(thread.id).id}
    binding = attach(**request)
    assert attach(**request) == binding
    data = Event.objects.get(type="asset.bound").data
    assert (data["binding_id"], data["thread_id"]) == (binding.id, thread.id)
    with refused("AUTHZ_FORBIDDEN"):
        detach(actor=team.member, asset_id=asset.id, binding_id=binding.id)
    detach(actor=team.contributor, asset_id=asset.id, binding_id=binding.id)
    assert not asset.bindings.exists()


def test_only_an_editor_attaches_to_an_artifact_and_that_is_for_good(team):
    asset, draft = upload(team), team.artifact()
    with refused("AUTHZ_FORBIDDEN"):
        attach(actor=team.member, asset_id=asset.id, artifact_id=draft.id)
    binding = attach(actor=team.owner, asset_id=asset.id, artifact_id=draft.id)
    assert (binding.owner_id, binding.is_hard) == (draft.latest_version_id, True)
    with refused("CONFLICT_STATE_TRANSITION"):
        detach(actor=team.admin, asset_id=asset.id, binding_id=binding.id)


def test_a_target_must_be_visible_and_in_the_same_workspace(team):
    asset = upload(team)
    for thread in (team.other_team.thread(), team.thread(by=team.cleared, sensitivity="sensitive")):
        with refused("REF_INVALID_REFERENCE"):
            attach(actor=team.contributor, asset_id=asset.id, thread_id=thread.id)


def test_a_turn_has_a_limited_number_of_files(team, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILES_PER_TURN", 1)
    first, second = upload(team), upload(team, b"a\n")
    for role in ("user", "tool"):
        attach(actor=team.contributor, asset_id=first.id, turn_id="t1", role=role)
    with refused("VALIDATION_ERROR"):
        attach(actor=team.contributor, asset_id=second.id, turn_id="t1")
    assert attach(actor=team.contributor, asset_id=second.id, turn_id="t2").domain == "label"


def test_removing_the_samples_takes_their_files(team):
    asset = upload(team)
    team.artifact("accepted", body_md=showing(asset), evidence_links=[Reference.parse(asset.id)])
    name = Blob.objects.get().name
    team.workspace.is_sample = True
    team.workspace.save()
    remove_samples(actor=team.admin, workspace_id=team.workspace.id)
    clear_removed_workspaces()
    assert (Asset.objects.exists(), default_storage.exists(name)) == (False, False)
