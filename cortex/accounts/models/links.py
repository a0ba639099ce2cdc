"""One-time links that let someone in. Only the digest of a link's token is stored."""

from typing import TYPE_CHECKING, Self

from django.db import models
from django.utils import timezone

from cortex.accounts.models.principal import Principal
from cortex.accounts.models.workspace import Membership, Tier, Workspace
from cortex.accounts.visibility import WorkspaceQuerySet
from cortex.core.ids import primary_id

if TYPE_CHECKING:
    from cortex.accounts.actor import Actor


class InvitationQuerySet(WorkspaceQuerySet["Invitation"]):
    def visible_to(self, actor: "Actor") -> Self:
        return self.filter(workspace_id__in=[id for id in actor.memberships if actor.has_tier(id, Tier.ADMIN)])

    def open(self) -> Self:
        """Those that would work now. An invitation lends its sender's authority, and ends with it."""
        sender_is_admin = Membership.objects.filter(
            workspace=models.OuterRef("workspace"),
            principal=models.OuterRef("invited_by"),
            principal__is_active=True,
            tier=Tier.ADMIN,
        )
        return self.filter(models.Exists(sender_is_admin), closed_at=None, expires_at__gt=timezone.now())


class Invitation(models.Model):
    id = primary_id("invite")
    workspace = models.ForeignKey(Workspace, models.CASCADE, related_name="invitations")
    invited_by = models.ForeignKey(Principal, models.CASCADE, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    email = models.EmailField(blank=True)
    tier = models.PositiveSmallIntegerField(choices=Tier)
    has_clearance = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True, help_text="When it was used or revoked.")

    objects = InvitationQuerySet.as_manager()


class PasswordLink(models.Model):
    """Lets its holder choose a person's password. A newer one from the same issuer replaces it."""

    digest = models.CharField(max_length=64, primary_key=True)
    principal = models.ForeignKey(Principal, models.CASCADE, related_name="+")
    issued_by = models.ForeignKey(Principal, models.CASCADE, related_name="+")
    expires_at = models.DateTimeField()
