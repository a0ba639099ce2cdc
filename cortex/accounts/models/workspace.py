from datetime import date
from typing import TYPE_CHECKING, Self
from zoneinfo import ZoneInfo

from django.db import models
from django.db.models import Q
from django.utils import timezone

from cortex.accounts.models.principal import Principal
from cortex.accounts.visibility import WorkspaceQuerySet
from cortex.core.ids import primary_id

if TYPE_CHECKING:
    from cortex.accounts.actor import Actor


class Tier(models.IntegerChoices):
    READER = 0
    CONTRIBUTOR = 1
    MEMBER = 2
    STEWARD = 3
    ADMIN = 4


class OwnWorkspaces(WorkspaceQuerySet["Workspace"]):
    def in_workspaces_of(self, actor: "Actor") -> Self:
        return self.all() if actor.is_system else self.filter(id__in=list(actor.memberships))


class Workspace(models.Model):
    id = primary_id("workspace")
    slug = models.CharField(max_length=50, unique=True)
    name = models.CharField(max_length=100)
    time_zone = models.CharField(max_length=64, default="UTC")
    require_independent_acceptor = models.BooleanField(default=False)
    review_intervals = models.JSONField(default=dict, help_text="Days by artifact type, in place of the defaults.")
    is_sample = models.BooleanField(default=False)
    made_on_command_line = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)

    objects = OwnWorkspaces.as_manager()

    def __str__(self) -> str:
        return self.name

    def today(self) -> date:
        return timezone.localdate(timezone=ZoneInfo(self.time_zone))


class Membership(models.Model):
    id = primary_id("member")
    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="memberships", db_index=False)
    principal = models.ForeignKey(Principal, models.CASCADE, related_name="memberships")
    tier = models.PositiveSmallIntegerField(choices=Tier)
    has_clearance = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)

    objects = WorkspaceQuerySet.as_manager()

    class Meta:
        verbose_name = "member"
        constraints = [
            models.UniqueConstraint(fields=["workspace", "principal"], name="one_membership_per_workspace"),
            models.CheckConstraint(condition=Q(tier__lte=Tier.ADMIN), name="tier_is_known"),
        ]

    @property
    def is_cleared(self) -> bool:
        return self.has_clearance or self.tier == Tier.ADMIN


class Subcortex(models.Model):
    """A subject area of a workspace. Its stewards get its reviews."""

    class Status(models.TextChoices):
        ACTIVE = "active"
        ARCHIVED = "archived"

    id = primary_id("subcortex")
    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="subcortexes", db_index=False)
    slug = models.CharField(max_length=50)
    name = models.CharField(max_length=100)
    description_md = models.TextField(blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.ACTIVE)
    stewards = models.ManyToManyField(Principal, related_name="stewarded_subcortexes")
    created_at = models.DateTimeField(default=timezone.now)

    objects = WorkspaceQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "subcortexes"
        constraints = [models.UniqueConstraint(fields=["workspace", "slug"], name="one_subcortex_per_slug")]

    def __str__(self) -> str:
        return self.name
