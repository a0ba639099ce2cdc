from dataclasses import replace

import pytest
from django.utils import timezone

from cortex.assets import blobs, projecting
from cortex.assets.actions.delete import delete_asset
from cortex.assets.models import Blob, Projection
from cortex.assets.projectors import Projected
from cortex.assets.repair import repair
from tests.assets.files import CSV, download, upload
from tests.assets.upkeep import events, path_of, projection_of
from tests.concurrency import overlap
from tests.refusals import refused

UTF16 = CSV.decode().encode("utf-16")


def end_leases():
    Projection.objects.update(due_at=timezone.now())


def test_a_projection_is_made_once_for_equal_bytes(team, monkeypatch):
    asset = upload(team, UTF16)
    assert projecting.make_due() == 1
    assert path_of(projection_of(asset)).read_bytes() == CSV
    (event,) = events("asset.projection_updated")
    assert event.subject_id == asset.id
    assert event.data == {"version_id": asset.current_version_id, "kind": "plain_text", "status": "ready"}

    monkeypatch.setattr(projecting, "CAPS", replace(projecting.CAPS, seconds=0.001))  # No child could finish.
    twin, foreign = upload(team, UTF16, external_id="twin"), upload(team.other_team, UTF16)
    projecting.make_due()
    assert projection_of(twin).blob == projection_of(asset).blob
    assert projection_of(foreign).status == "pending"


def test_a_file_that_cannot_be_read_fails_at_once_and_is_kept(team):
    data = b"%PDF-1.7\nnothing of use\n%%EOF\n"
    asset = upload(team, data, "broken.pdf")
    projecting.make_due()
    projection = projection_of(asset)
    assert (projection.status, projection.attempts, download(team.reader, asset)) == ("failed", 1, data)
    assert "damaged" in projection.error


def test_a_slow_machine_gets_three_tries_and_a_full_repair_gives_more(team, monkeypatch):
    monkeypatch.setattr(projecting, "CAPS", replace(projecting.CAPS, seconds=0.001))
    asset = upload(team)
    for status in ("pending", "pending", "failed"):
        end_leases()
        assert (projecting.make_due(), projection_of(asset).status) == (1, status)
    assert projection_of(asset).error == "The process that read this file took too long."
    assert [repair(full=full).total("projections_queued") for full in (False, True)] == [0, 1]


def test_a_lease_keeps_others_off_until_it_ends_and_a_file_that_kills_workers_is_given_up(team):
    asset = upload(team)
    first = projecting.claim()
    assert projecting.claim() is None
    for _ in range(2):
        end_leases()
        assert projecting.claim() == first
    projecting.finish(first, Projected("text/plain", b"late"))
    assert projection_of(asset).status == "pending"
    end_leases()
    projecting.make_due()
    assert projection_of(asset).error == "Reading this file was interrupted 3 times."


def test_a_damaged_original_is_not_projected_until_it_is_back(team):
    asset = upload(team)
    path_of(asset).write_bytes(CSV.upper())
    projecting.make_due()
    end_leases()
    assert (projecting.make_due(), projection_of(asset).status, projection_of(asset).attempts) == (0, "pending", 0)
    upload(team)
    projecting.make_due()
    assert path_of(projection_of(asset)).read_bytes() == CSV


def test_a_damaged_or_outdated_projection_is_made_again(team, django_capture_on_commit_callbacks):
    asset = upload(team, UTF16)
    projecting.finish(projecting.claim(), Projected("text/plain", b"by an earlier projector"))
    earlier = path_of(projection_of(asset))
    Projection.objects.update(projector_version="0")
    repair()
    assert projection_of(asset).status == "stale"
    with django_capture_on_commit_callbacks(execute=True):
        projecting.make_due()
    assert (path_of(projection_of(asset)).read_bytes(), earlier.exists()) == (CSV, False)

    path_of(projection_of(asset)).unlink()
    with refused("ASSET_INTEGRITY_MISMATCH"):
        blobs.open_verified(projection_of(asset).blob)
    assert (projection_of(asset).status, events("asset.quarantined")) == ("stale", [])
    projecting.make_due()
    assert (projection_of(asset).status, path_of(projection_of(asset)).read_bytes()) == ("ready", CSV)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("order", [list, reversed])
def test_deleting_an_asset_while_it_is_projected_leaves_nothing(team, order):
    asset, admin = upload(team), team.admin
    claimed = projecting.claim()
    steps = [
        lambda: projecting.finish(claimed, Projected("text/plain", b"text")),
        lambda: delete_asset(actor=admin, asset_id=asset.id),
    ]
    assert not any(isinstance(result, Exception) for result in overlap(*order(steps)))
    assert (Projection.objects.count(), Blob.objects.count()) == (0, 0)
    assert not any(path.is_file() for path in path_of(asset).parents[1].rglob("*"))
