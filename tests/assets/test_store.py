from pathlib import Path

import pytest
from django.core.files.storage import default_storage

from cortex.assets import blobs
from cortex.assets.actions.delete import delete_asset, set_trashed
from cortex.assets.actions.store import store_asset
from cortex.assets.actions.uploads import abort_upload, append_piece, finish_upload, start_upload
from cortex.assets.bindings import Place, bind, soften, usable_version
from cortex.assets.description import Description
from cortex.assets.models import Asset, Blob, Tombstone, UploadPiece
from cortex.assets.sensitivity import follow_parents
from tests.assets.files import CSV, download, upload
from tests.concurrency import overlap, race
from tests.refusals import outcome, refused


def path_of(asset):
    return Path(default_storage.path(asset.current_version.blob.name))


def use(team, asset, parent_id="artifact_1", sensitivity="normal"):
    place = Place(team.workspace.id, "evidence", f"{parent_id}_link", parent_id, sensitivity)
    bind(team.admin, place, [usable_version(team.admin, team.workspace.id, asset.id, field="ref")])
    return place


def sensitivity_of(asset):
    return Asset.objects.get(id=asset.id).sensitivity


def test_equal_bytes_give_one_asset_only_to_those_who_can_see_it(team):
    secret = upload(team, by=team.cleared, sensitivity="sensitive")
    assert upload(team, by=team.admin, file_name="again.csv") == secret
    assert upload(team, by=team.member) != secret
    assert Blob.objects.count() == 1
    assert path_of(upload(team.other_team)) != path_of(secret)


def test_an_external_id_is_never_merged_and_takes_new_versions(team):
    plain, named = upload(team), upload(team, external_id="nightly")
    first = named.current_version_id
    assert named != plain
    assert upload(team, external_id="nightly").current_version_id == first
    assert upload(team, b"a,b\n", external_id="nightly") == named
    assert (download(team.reader, named), download(team.reader, named, first)) == (b"a,b\n", CSV)
    with refused("AUTHZ_FORBIDDEN"):
        upload(team, b"c,d\n", external_id="nightly", by=team.member)


def test_an_external_asset_has_an_address_and_no_bytes(team):
    def store(address):
        description = Description("dump.parquet", storage_url=address, stated_size=9)
        return store_asset(actor=team.member, workspace_id=team.workspace.id, description=description).asset

    assert store("s3://lake/dump.parquet").current_version.size == 9
    for address, field in [("javascript:alert(1)", "storage_url"), ("", "content")]:
        with refused("VALIDATION_ERROR", field):
            store(address)


@pytest.mark.parametrize("damage", [lambda path: path.write_bytes(CSV.replace(b"9", b"8")), Path.unlink])
def test_changed_or_missing_bytes_quarantine_an_asset_until_they_are_sent_again(team, damage):
    asset = upload(team)
    damage(path_of(asset))
    with refused("ASSET_INTEGRITY_MISMATCH"):
        download(team.reader, asset)
    assert Asset.objects.get().status == "quarantined"
    upload(team)
    assert (Asset.objects.get().status, download(team.reader, asset)) == ("ready", CSV)


def test_a_full_store_refuses_hidden_and_unknown_bytes_alike(team, settings):
    upload(team, by=team.cleared, sensitivity="sensitive")
    settings.WORKSPACE_QUOTA_BYTES = len(CSV) + 1
    for data in (CSV, b"x,y\n"):
        with refused("CONTENT_TOO_LARGE", "quota"):
            upload(team, data)


def test_a_file_is_sensitive_while_all_that_use_it_are(team):
    asset = upload(team, by=team.admin)
    use(team, asset, "artifact_1", "sensitive")
    assert sensitivity_of(asset) == "sensitive"
    use(team, asset, "artifact_2")
    assert sensitivity_of(asset) == "normal"
    follow_parents(["artifact_2"], "sensitive")
    assert sensitivity_of(asset) == "sensitive"
    marked = upload(team, b"a,b\n", by=team.cleared, sensitivity="sensitive")
    use(team, marked, "artifact_3")
    assert sensitivity_of(marked) == "sensitive"


def test_a_hard_reference_blocks_deletion_but_not_the_trash(team):
    asset = upload(team)
    place = use(team, asset)
    plan = delete_asset(actor=team.steward, asset_id=asset.id, dry_run=True)
    assert (plan.is_blocked, plan.reclaimable_bytes) == (True, len(CSV))
    with refused("ASSET_DELETE_BLOCKED"):
        delete_asset(actor=team.steward, asset_id=asset.id)
    set_trashed(actor=team.contributor, asset_id=asset.id, trashed=True)
    assert download(team.reader, asset) == CSV
    soften([place.owner_id])
    with refused("RESOURCE_NOT_FOUND"):
        download(team.reader, asset)
    delete_asset(actor=team.steward, asset_id=asset.id)
    assert Tombstone.objects.get().asset_id == asset.id


def test_shared_bytes_go_with_their_last_user_even_if_the_deletion_was_cut_short(team):
    first, second = upload(team), upload(team, external_id="copy")
    path = path_of(first)
    # Inside a test's transaction nothing commits, which leaves things as a crash after the commit would.
    assert delete_asset(actor=team.steward, asset_id=first.id).reclaimable_bytes == 0
    assert (blobs.discard_released(), download(team.reader, second)) == (0, CSV)
    delete_asset(actor=team.steward, asset_id=second.id)
    assert (path.exists(), blobs.discard_released(), path.exists()) == (True, 1, False)


def test_an_upload_in_pieces_is_invisible_until_whole_and_right(team, settings):
    settings.WORKSPACE_QUOTA_BYTES = len(CSV)
    actor = team.contributor

    def start(**options):
        description = Description("Größe.csv")
        return start_upload(
            actor=actor, workspace_id=team.workspace.id, description=description, size=len(CSV), **options
        ).id

    id = start(sha256="0" * 64)
    append_piece(actor=actor, upload_id=id, offset=0, data=CSV)
    with refused("VALIDATION_ERROR", "sha256"):
        finish_upload(actor=actor, upload_id=id)
    with refused("CONTENT_TOO_LARGE", "quota"):
        start()
    abort_upload(actor=actor, upload_id=id)

    id = start()
    append_piece(actor=actor, upload_id=id, offset=0, data=CSV[:5])
    with refused("CONFLICT_VERSION", "offset"):
        append_piece(actor=actor, upload_id=id, offset=4, data=b"x")
    with refused("RESOURCE_NOT_FOUND"):
        append_piece(actor=team.admin, upload_id=id, offset=5, data=b"x")
    with refused("CONFLICT_STATE_TRANSITION"):
        finish_upload(actor=actor, upload_id=id)
    assert not Asset.objects.exists()
    append_piece(actor=actor, upload_id=id, offset=5, data=CSV[5:])
    asset = finish_upload(actor=actor, upload_id=id).asset
    assert (asset.title, download(actor, asset), UploadPiece.objects.count()) == ("Größe.csv", CSV, 0)
    assert finish_upload(actor=actor, upload_id=id).asset == asset


@pytest.mark.django_db(transaction=True)
def test_races_between_uploading_binding_and_deleting_lose_nothing(team):
    steward, _, _ = team.steward, team.contributor, team.admin
    (asset,) = set(race(*[lambda: upload(team)] * 4))

    _, deletion = overlap(lambda: use(team, asset), lambda: delete_asset(actor=steward, asset_id=asset.id))
    assert outcome(deletion) == "ASSET_DELETE_BLOCKED"

    doomed = upload(team, b"a,b\n")
    _, again = overlap(lambda: delete_asset(actor=steward, asset_id=doomed.id), lambda: upload(team, b"a,b\n"))
    assert again != doomed
    assert download(steward, again) == b"a,b\n"
