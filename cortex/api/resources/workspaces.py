from typing import Any

from cortex.accounts import names
from cortex.accounts.actions.members import add_member, remove_member, update_member
from cortex.accounts.actions.workspaces import create_workspace, update_workspace
from cortex.accounts.models import Scope, Tier, Workspace
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged
from cortex.api.shapes import accounts as shapes
from cortex.core.pagination import OLDEST_FIRST, paginate
from cortex.core.validation import Text


class WorkspaceDetails(fields.Body):
    name = fields.String(names.NAME, required=False)
    time_zone = fields.String(Text(1, 64), required=False, help_text="Decides when a review date has passed.")


class NewWorkspace(WorkspaceDetails):
    slug = fields.String(names.SLUG)


class WorkspaceChange(WorkspaceDetails):
    require_independent_acceptor = fields.Boolean(required=False, help_text="Nobody may accept their own text.")


class Workspaces(Endpoint):
    @operation("listWorkspaces", Scope.READ, query=fields.PageQuery)
    def get(self, **page: Any) -> Paged[shapes.Workspace]:
        """List one's workspaces."""
        return Paged(paginate(Workspace.objects.visible_to(self.actor), OLDEST_FIRST, **page), shapes.workspace)

    @operation("createWorkspace", Scope.ADMIN, body=NewWorkspace, status=201)
    def post(self, **values: Any) -> shapes.Workspace:
        """Create a workspace, as the admin of another."""
        return shapes.workspace(create_workspace(actor=self.actor, **values))


class OneWorkspace(Endpoint):
    @operation("getWorkspace", Scope.READ)
    def get(self, workspace_id: str) -> shapes.Workspace:
        """Read a workspace."""
        return shapes.workspace(Workspace.objects.fetch(self.actor, workspace_id))

    @operation("updateWorkspace", Scope.ADMIN, body=WorkspaceChange)
    def patch(self, **values: Any) -> shapes.Workspace:
        """Change a workspace's settings."""
        return shapes.workspace(update_workspace(actor=self.actor, **values))


class MemberChange(fields.Body):
    trust_tier = fields.Choice(Tier.values, source="tier", required=False)
    has_clearance = fields.Boolean(required=False)


class NewMember(MemberChange):
    handle = fields.String(names.HANDLE)
    trust_tier = fields.Choice(Tier.values, source="tier")


class Members(Endpoint):
    @operation("listMembers", Scope.READ, query=fields.PageQuery)
    def get(self, workspace_id: str, **page: Any) -> Paged[shapes.Member]:
        """List a workspace's members."""
        members = Workspace.objects.fetch(self.actor, workspace_id).memberships.select_related("principal")
        return Paged(paginate(members, OLDEST_FIRST, **page), shapes.member)

    @operation("addMember", Scope.ADMIN, body=NewMember, status=201)
    def post(self, **values: Any) -> shapes.Member:
        """Add someone who has an account."""
        return shapes.member(add_member(actor=self.actor, **values))


class OneMember(Endpoint):
    @operation("updateMember", Scope.ADMIN, body=MemberChange)
    def patch(self, **values: Any) -> shapes.Member:
        """Change a member's tier or clearance."""
        return shapes.member(update_member(actor=self.actor, **values))

    @operation("removeMember", Scope.ADMIN)
    def delete(self, **values: Any) -> None:
        """Remove a member. The last admin stays."""
        remove_member(actor=self.actor, **values)
