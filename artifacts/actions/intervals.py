from collections.abc import Mapping

from django.db import transaction

from artifacts import limits
from artifacts.models import Artifact
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier, Workspace
from cortex.core.errors import invalid
from cortex.core.validation import clean_choice
from cortex.events import log


@transaction.atomic
def set_review_intervals(*, actor: Actor, workspace_id: str, intervals: Mapping[str, int | None]) -> Workspace:
    """Days by type, or None for never. Dates that are set already stay."""
    workspace: Workspace = Workspace.objects.locked().fetch(actor, workspace_id)
    actor.require_tier(workspace.id, Tier.ADMIN)
    for type, days in intervals.items():
        clean_choice("type", type, Artifact.Type)
        if days is not None and not 1 <= days <= limits.MAX_DAYS:
            raise invalid(type, f"Give 1 to {limits.MAX_DAYS:,} days, or none for never.")
    if not intervals.items() <= workspace.review_intervals.items():
        workspace.review_intervals |= intervals
        workspace.save(update_fields=["review_intervals"])
        log.record(
            "workspace.updated",
            actor_id=actor.id,
            subject_id=workspace.id,
            workspace_id=workspace.id,
            fields=["review_intervals"],
        )
    return workspace
