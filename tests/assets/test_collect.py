from datetime import timedelta

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.utils import timezone

from cortex.assets.actions import collect
from cortex.assets.actions.delete import set_trashed
from cortex.assets.models import Asset, Tombstone
from tests.assets.files import CSV, download, upload
from tests.assets.upkeep import path_of, use
from tests.concurrency import overlap
from tests.refusals import outcome, refused


def run(team, **options):
    defaults = {"actor": team.admin, "workspace_id": team.workspace.id, "dry_run": False}
    return collect.collect_garbage(**defaults | options)


def age(**time):
    Asset.objects.update(updated_at=timezone.now() - timedelta(**time))


def reasons(verdicts):
    return {verdict.file_name: verdict.reason for verdict in verdicts}


def failed_upload(team, data=CSV):
    with transaction.atomic():
        asset = upload(team, data)
        transaction.set_rollback(True)
    return asset


def test_only_what_is_trashed_or_forgotten_is_collected(team):
    def file(name, **description):
        return upload(team, name.encode(), name, **description)

    file("unused"), file("named", external_id="nightly"), file("draft", metadata={"draft_upload": True})
    hard, trashed, elsewhere = file("hard"), file("trashed"), upload(team.other_team)
    use(team, hard), use(team, trashed, "comment"), use(team, file("soft"), "comment")
    for asset in (hard, trashed):
        set_trashed(actor=team.admin, asset_id=asset.id, trashed=True)
    age(days=29)
    file("new")

    plan = collect.collect_garbage(actor=team.admin, workspace_id=team.workspace.id)
    assert reasons(plan.collected) == {"unused": "unused", "trashed": "trashed"}
    assert reasons(plan.blocked) == {"hard": "hard_reference"}
    assert reasons(plan.spared) == {
        "soft": "soft_reference",
        "named": "external_id",
        "draft": "draft_upload",
        "new": "recent",
    }
    assert (plan.reclaimable_bytes, set(plan.counts.values()), Asset.objects.count()) == (13, {1}, 8)

    done = run(team)
    assert (done.collected, done.reclaimable_bytes, Tombstone.objects.count()) == (plan.collected, 13, 2)
    age(days=31)
    assert set(reasons(run(team).collected)) == {"draft", "new"}
    assert download(team.outsider, elsewhere) == CSV


def test_collecting_is_for_admins_and_in_bounded_steps(team, monkeypatch):
    for options, code in [
        ({"actor": team.steward}, "AUTHZ_TRUST_TIER_REQUIRED"),
        ({"actor": team.outsider}, "REF_INVALID_REFERENCE"),
        ({"min_age_seconds": -1}, "VALIDATION_ERROR"),
        ({"min_age_seconds": 10**30}, "VALIDATION_ERROR"),
    ]:
        with refused(code):
            run(team, **options)
    monkeypatch.setattr(collect, "MAX_PER_CALL", 2)
    for data in (b"a", b"b", b"c"):
        upload(team, data)
    reports = [run(team, min_age_seconds=0) for _ in range(2)]
    assert [(len(report.collected), report.has_more) for report in reports] == [(2, True), (1, False)]


def test_an_old_orphan_is_removed_and_a_strangers_file_is_not(team):
    assert team.contributor
    orphan = path_of(failed_upload(team))
    note = default_storage.save(f"blobs/{team.workspace.id}/README", ContentFile(b"Mine"))
    assert run(team).orphans == []
    assert run(team, dry_run=True, min_age_seconds=0).reclaimable_bytes == len(CSV)
    assert orphan.exists()
    assert len(run(team, min_age_seconds=0).orphans) == 1
    assert (orphan.exists(), default_storage.exists(note)) == (False, True)


@pytest.mark.django_db(transaction=True)
def test_collecting_beside_an_upload_or_a_bind_loses_nothing(team):
    assert team.admin != team.contributor

    # The upload's file is there and its row isn't yet.
    asset, report = overlap(lambda: upload(team), lambda: run(team, min_age_seconds=0))
    assert (report.orphans, download(team.admin, asset)) == ([], CSV)

    age(days=1)
    again, report = overlap(lambda: upload(team), lambda: run(team))
    assert (again, report.collected) == (asset, [])

    age(days=1)
    report, fresh = overlap(lambda: run(team), lambda: upload(team))
    assert (len(report.collected), fresh != asset, download(team.admin, fresh)) == (1, True, CSV)

    age(days=1)
    _, report = overlap(lambda: use(team, fresh), lambda: run(team))
    assert (report.collected, download(team.admin, fresh)) == ([], CSV)

    late = upload(team, b"late")
    age(days=1)
    _, refusal = overlap(lambda: run(team), lambda: use(team, late))
    assert (outcome(refusal), path_of(late).exists()) == ("REF_INVALID_REFERENCE", False)
