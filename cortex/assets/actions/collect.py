from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from itertools import islice
from typing import Any

from django.db import transaction
from django.db.models import Case, Count, Exists, OuterRef, Q, Value, When
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.accounts.selectors import referenced_workspace
from cortex.assets import orphans
from cortex.assets.actions.delete import erase
from cortex.assets.models import Asset, Binding
from cortex.assets.selectors import reclaimable_bytes
from cortex.core.errors import invalid

MAX_PER_CALL = 200
MAX_FILES_SCANNED = 200_000
MAX_AGE_SECONDS = 100 * 365 * 24 * 60 * 60
DRAFT_LIFETIME = timedelta(days=30)


class Reason(StrEnum):
    TRASHED = "trashed"
    UNUSED = "unused"
    HARD_REFERENCE = "hard_reference"
    SOFT_REFERENCE = "soft_reference"
    EXTERNAL_ID = "external_id"
    DRAFT_UPLOAD = "draft_upload"
    RECENT = "recent"


_GARBAGE = [Reason.TRASHED, Reason.UNUSED]


@dataclass(frozen=True)
class Verdict:
    asset_id: str
    file_name: str
    reason: str


@dataclass(frozen=True)
class Orphan:
    name: str
    byte_length: int


@dataclass(frozen=True)
class Collection:
    """Each list stops at MAX_PER_CALL. `counts` has the number of assets for each reason, before anything went."""

    dry_run: bool
    collected: list[Verdict]
    blocked: list[Verdict]
    spared: list[Verdict]
    orphans: list[Orphan]
    counts: dict[str, int]
    reclaimable_bytes: int
    has_more: bool


def collect_garbage(
    *, actor: Actor, workspace_id: str, dry_run: bool = True, min_age_seconds: int = 3600
) -> Collection:
    """Each asset goes in a transaction of its own, so nothing else waits for the whole run."""
    referenced_workspace(actor, workspace_id)
    actor.require_tier(workspace_id, Tier.ADMIN)
    if not 0 <= min_age_seconds <= MAX_AGE_SECONDS:
        raise invalid("min_age_seconds", f"Give a number of seconds from 0 to {MAX_AGE_SECONDS:,}.")
    cutoff = timezone.now() - timedelta(seconds=min_age_seconds)
    assets = _judged(actor, workspace_id, cutoff)
    counts = dict.fromkeys(map(str, Reason), 0) | dict(assets.order_by().values_list("reason").annotate(Count("id")))
    collected = _verdicts(assets.filter(reason__in=_GARBAGE))
    files = (file for file in islice(orphans.blob_files(workspace_id), MAX_FILES_SCANNED) if file.modified_at <= cutoff)
    strays = list(islice(orphans.orphans_among(workspace_id, files), MAX_PER_CALL + 1))
    has_more = max(len(strays), sum(counts[reason] for reason in _GARBAGE)) > MAX_PER_CALL
    del strays[MAX_PER_CALL:]

    if dry_run:
        size = reclaimable_bytes(Asset.objects.filter(id__in=[verdict.asset_id for verdict in collected]))
    else:
        freed = {verdict: _take(actor, assets, verdict.asset_id) for verdict in collected}
        collected = [verdict for verdict in collected if freed[verdict] is not None]
        size = sum(filter(None, freed.values()))
        strays = [file for file in strays if orphans.remove_orphan(workspace_id, file)]
    return Collection(
        dry_run=dry_run,
        collected=collected,
        blocked=_verdicts(assets.filter(reason=Reason.HARD_REFERENCE)),
        spared=_verdicts(assets.exclude(reason__in=[*_GARBAGE, Reason.HARD_REFERENCE])),
        orphans=[Orphan(file.name, file.size) for file in strays],
        counts=counts,
        reclaimable_bytes=size + sum(file.size for file in strays),
        has_more=has_more,
    )


def _judged(actor: Actor, workspace_id: str, cutoff: datetime) -> Any:
    """The workspace's assets, each with the first reason that applies."""
    uses = Binding.objects.filter(asset=OuterRef("id"))
    is_draft = Q(current_version__metadata__has_key="draft_upload", updated_at__gt=timezone.now() - DRAFT_LIFETIME)
    rules = {
        Reason.HARD_REFERENCE: Q(Exists(uses.filter(is_hard=True))),
        Reason.TRASHED: Q(trashed_at__isnull=False),
        Reason.SOFT_REFERENCE: Q(Exists(uses)),
        Reason.EXTERNAL_ID: ~Q(external_id=""),
        Reason.DRAFT_UPLOAD: is_draft,
        Reason.RECENT: Q(updated_at__gt=cutoff),
    }
    cases = [When(condition, then=Value(reason.value)) for reason, condition in rules.items()]
    assets = Asset.objects.visible_to(actor).filter(workspace_id=workspace_id)
    return assets.annotate(reason=Case(*cases, default=Value(Reason.UNUSED.value))).order_by("id")


def _verdicts(assets: Any) -> list[Verdict]:
    return [Verdict(*row) for row in assets.values_list("id", "current_version__file_name", "reason")[:MAX_PER_CALL]]


@transaction.atomic
def _take(actor: Actor, judged: Any, asset_id: str) -> int | None:
    """The bytes freed, or None if the asset has found a use."""
    row = Asset.objects.filter(id=asset_id)
    asset = row.locked().first()
    # A query of its own, after the lock, so that it sees the binding of whoever we waited for.
    if not (asset and judged.filter(id=asset_id, reason__in=_GARBAGE).exists()):
        return None
    size = reclaimable_bytes(row)
    erase(actor, asset)
    return size
