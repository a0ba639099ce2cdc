"""An export changes nothing, but it carries everything away, so it is logged and people are limited."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.core.errors import Code, DomainError
from cortex.core.locks import hold_lock
from cortex.events.log import record
from cortex.events.models import Event

EXPORTED = "workspace.exported"
MOST_IN_AN_HOUR = 20


@transaction.atomic
def log_export(*, actor: Actor, workspace_id: str) -> None:
    actor.require_tier(workspace_id, Tier.READER)
    hold_lock("exports of", actor.id)
    earlier = Event.objects.filter(type=EXPORTED, subject_id=workspace_id, actor_id=actor.id)
    recent = earlier.filter(created_at__gt=timezone.now() - timedelta(hours=1))
    if not actor.is_system and recent.count() >= MOST_IN_AN_HOUR:
        message = f"You have exported this workspace {MOST_IN_AN_HOUR} times in an hour. Try again later."
        raise DomainError(Code.RATE_LIMIT_EXCEEDED, message)
    record(EXPORTED, actor_id=actor.id, subject_id=workspace_id, workspace_id=workspace_id)
