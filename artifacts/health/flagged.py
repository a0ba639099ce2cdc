"""Which artifacts have a flag that no review has cleared. `is_flagged` copies that, so an index can count them."""

from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from artifacts.models import Artifact, Flag, FlagChange

BATCH_SIZE = 200


def has_flags() -> Exists:
    return Exists(Flag.objects.filter(artifact=OuterRef("id"), is_reviewed=False))


def unsettled_ids() -> QuerySet[Any]:
    return FlagChange.objects.values("artifact_id")


def is_settled_as_flagged() -> Q:
    return Q(is_flagged=True) & ~Q(id__in=unsettled_ids())


def settle_flags() -> None:
    """It waits for no lock. An artifact that is in use is left to the next sweep."""
    changes = FlagChange.objects.select_related("artifact").only("artifact__id")
    while True:
        with transaction.atomic():
            batch = list(changes.select_for_update(skip_locked=True, no_key=True)[:BATCH_SIZE])
            if not batch:
                return
            FlagChange.objects.filter(id__in=[change.id for change in batch]).delete()
            Artifact.objects.filter(id__in={change.artifact_id for change in batch}).update(is_flagged=has_flags())
