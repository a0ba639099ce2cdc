"""Redacting a file removes it whole, whatever relies on it. Links to it stay, and read "deleted file"."""

from django.apps import apps
from django.db import transaction

from artifacts.copies import MAX_REPORTED
from artifacts.file_search import reindex
from artifacts.models import Artifact, Redaction
from artifacts.steps.derived import refresh_search_entry
from artifacts.steps.erasing import Change
from artifacts.steps.locking import lock_supersession
from cortex.accounts.actor import Actor
from cortex.assets.actions.delete import erase
from cortex.assets.models import Asset, AssetVersion
from cortex.core.erasure import DescribesFiles


def remove_file(actor: Actor, asset: Asset, reason: str) -> Redaction:
    """A step of `redact`, which has authorised the actor."""
    lock_supersession(asset.workspace_id)
    users = list(Artifact.objects.locked().filter(id__in=asset.bindings.values("parent_id")).order_by("id"))
    asset = Asset.objects.locked().fetch(actor, asset.id)
    latecomers = set(asset.bindings.values_list("parent_id", flat=True)) - {artifact.id for artifact in users}

    versions = list(asset.versions.select_related("blob").order_by("number"))
    changes = [
        Change(id=each.id, version=each.number, sha256_before=each.blob.sha256 if each.blob else "", sha256_after="")
        for each in versions
    ]
    twins = AssetVersion.objects.filter(blob__in=[each.blob_id for each in versions]).exclude(asset=asset)
    redaction = Redaction.objects.create(
        workspace_id=asset.workspace_id,
        subject_id=asset.id,
        owner_id=asset.id,
        sha256_before=changes[-1]["sha256_before"],
        sha256_after="",
        changes=changes,
        also_in=list(twins.order_by("asset_id").values_list("asset_id", flat=True).distinct()[:MAX_REPORTED]),
        reason=reason,
        redacted_by=actor.principal,
    )
    actor.record("asset.redacted", asset, redaction_id=redaction.id)
    erase(actor, asset)
    for artifact in users:
        refresh_search_entry(artifact)
    # Locking an artifact after a file could deadlock.
    transaction.on_commit(lambda: reindex(latecomers), robust=True)
    for model in apps.get_models():
        if issubclass(model, DescribesFiles):
            model.forget_file(asset.id, [each.id for each in versions])
    return redaction
