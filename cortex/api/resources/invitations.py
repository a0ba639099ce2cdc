from typing import Any

from cortex.accounts import models, names
from cortex.accounts.actions.invitations import invite, revoke_invitation
from cortex.accounts.models import Scope, Tier
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged
from cortex.api.resources.workspaces import MemberChange
from cortex.api.shapes import accounts as shapes
from cortex.core.pagination import NEWEST_FIRST, paginate


class NewInvitation(MemberChange):
    trust_tier = fields.Choice(Tier.values, source="tier")
    email = fields.String(names.EMAIL, required=False, help_text="Where to mail the link, if mail is on.")


class Invitations(Endpoint):
    @operation("listInvitations", Scope.READ, query=fields.PageQuery)
    def get(self, workspace_id: str, **page: Any) -> Paged[shapes.Invitation]:
        """List the invitations that still work. For admins."""
        self.actor.require_tier(workspace_id, Tier.ADMIN)
        rows = models.Invitation.objects.visible_to(self.actor).open().filter(workspace_id=workspace_id)
        return Paged(paginate(rows, NEWEST_FIRST, **page), shapes.invitation)

    @operation("createInvitation", Scope.ADMIN, body=NewInvitation, status=201, secrets=("url",))
    def post(self, **values: Any) -> shapes.IssuedInvitation:
        """Make a link with which one person can join."""
        invitation, url, was_mailed = invite(actor=self.actor, **values)
        return {**shapes.invitation(invitation), "url": url, "was_mailed": was_mailed}


class OneInvitation(Endpoint):
    @operation("revokeInvitation", Scope.ADMIN)
    def delete(self, **values: Any) -> None:
        """Revoke an invitation."""
        revoke_invitation(actor=self.actor, **values)
