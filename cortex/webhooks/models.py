from typing import Self

from django.db import models
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier, Workspace
from cortex.accounts.visibility import RowT, WorkspaceQuerySet
from cortex.core.ids import primary_id
from cortex.events.models import Event


class AdminQuerySet(WorkspaceQuerySet[RowT]):
    def visible_to(self, actor: Actor) -> Self:
        administered = [id for id in actor.memberships if actor.has_tier(id, Tier.ADMIN)]
        return self.all() if actor.is_system else self.filter(workspace_id__in=administered)

    def fetch(self, actor: Actor, id: str) -> RowT:
        row = super().fetch(actor, id)
        actor.require_tier(row.workspace_id, Tier.ADMIN)  # type: ignore[attr-defined]
        return row


class Webhook(models.Model):
    class Format(models.TextChoices):
        JSON = "json", "The event as JSON"
        SLACK = "slack", "A Slack-style message"

    id = primary_id("webhook")
    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="+")
    url = models.TextField()
    events = models.JSONField(help_text="Event types, or patterns that end in *.")
    format = models.CharField(max_length=10, choices=Format, default=Format.JSON)
    is_active = models.BooleanField(default=True)
    secret = models.CharField(max_length=60, help_text="Kept as it is, since signing needs it.")
    leased_until = models.DateTimeField(null=True, help_text="Set while a worker is sending to it.")
    created_at = models.DateTimeField(default=timezone.now)

    objects = AdminQuerySet.as_manager()

    def wants(self, type: str) -> bool:
        return any(type.startswith(each[:-1]) if each.endswith("*") else type == each for each in self.events)


class Delivery(models.Model):
    """One event on its way to one webhook. It holds neither the body nor the reply, and so no users' text."""

    class Status(models.TextChoices):
        PENDING = "pending"
        DELIVERED = "delivered"
        FAILED = "failed"

    id = primary_id("delivery")
    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries", db_index=False)
    event = models.ForeignKey(Event, models.CASCADE, related_name="+")
    status = models.CharField(max_length=10, choices=Status, default=Status.PENDING)
    attempts = models.PositiveSmallIntegerField(default=0)
    next_attempt_at = models.DateTimeField(null=True, default=timezone.now)
    last_attempt_at = models.DateTimeField(null=True)
    response_status = models.PositiveSmallIntegerField(null=True)
    error = models.CharField(max_length=200, blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [
            models.Index(fields=["webhook", "created_at", "id"], name="delivery_log"),
            models.Index(fields=["next_attempt_at"], condition=models.Q(status="pending"), name="delivery_due"),
        ]
