import pytest

from artifacts.actions.edit import update_artifact
from artifacts.actions.redact import redact
from artifacts.references import Reference
from cortex.assets.actions.delete import delete_asset
from tests.artifacts.files.uses import cite, found, is_open, read_files, showing
from tests.assets.files import upload
from tests.concurrency import overlap, race

pytestmark = pytest.mark.django_db(transaction=True)


def test_whichever_of_binding_and_deleting_comes_second_is_refused(team):
    kept, gone, draft, admin = upload(team), upload(team, b"a\n"), team.artifact(), team.admin
    _, error = overlap(lambda: cite(admin, draft, kept), lambda: delete_asset(actor=admin, asset_id=kept.id))
    assert error.code == "ASSET_DELETE_BLOCKED"
    _, error = overlap(lambda: delete_asset(actor=admin, asset_id=gone.id), lambda: cite(admin, draft, gone))
    assert error.code == "REF_INVALID_REFERENCE"


@pytest.mark.parametrize("order", [1, -1])
def test_a_file_bound_while_its_artifact_turns_sensitive_ends_up_sensitive(team, order):
    author = team.cleared
    asset, draft = upload(team, by=author), team.artifact(by=author)
    steps = [
        lambda: team.comment(draft.thread_id, by=author, body_md=showing(asset)),
        lambda: update_artifact(actor=author, artifact_id=draft.id, sensitivity="sensitive"),
    ]
    assert not [each for each in overlap(*steps[::order]) if isinstance(each, Exception)]
    assert not is_open(asset)


def test_a_file_that_turns_sensitive_first_is_not_bound_by_someone_without_clearance(team):
    author, owner, asset = team.cleared, team.owner, upload(team)
    home, other = team.artifact(by=author, body_md=showing(asset)), team.artifact()
    _, error = overlap(
        lambda: update_artifact(actor=author, artifact_id=home.id, sensitivity="sensitive"),
        lambda: cite(owner, other, asset),
    )
    assert (error.code, is_open(asset)) == ("REF_INVALID_REFERENCE", False)


def test_binding_the_same_files_in_opposite_orders_never_deadlocks(team):
    files = [upload(team, b"a\n%d\n" % n) for n in range(2)]
    draft = team.artifact()

    def write(shown, cited):
        return lambda: team.artifact(body_md=showing(shown), evidence_links=[Reference.parse(cited.id)])

    results = race(
        write(*files),
        write(*files[::-1]),
        lambda: team.comment(draft.thread_id, body_md=showing(files[0])),
        lambda: update_artifact(actor=team.owner, artifact_id=draft.id, body_md=showing(files[0])),
    )
    assert not [each for each in results if isinstance(each, Exception)]


def test_a_file_bound_during_its_redaction_leaves_no_words_behind(team):
    asset, draft, admin = upload(team, b"zeppelin", "notes.txt"), team.artifact(), team.admin
    read_files()
    results = overlap(lambda: cite(admin, draft, asset), lambda: redact(actor=admin, subject_id=asset.id, reason="x"))
    assert not [each for each in results if isinstance(each, Exception)]
    assert found(admin, "zeppelin") == set()
