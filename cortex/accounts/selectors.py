from django.db.models import QuerySet

from cortex.accounts.actor import Actor
from cortex.accounts.models import Membership, Principal, Subcortex, Tier, Workspace
from cortex.core.errors import Code, DomainError, invalid


def admins() -> QuerySet[Membership]:
    """The memberships of the people who can administer a workspace, longest serving first."""
    return Membership.objects.filter(
        tier=Tier.ADMIN, principal__kind=Principal.Kind.HUMAN, principal__is_active=True
    ).order_by("created_at", "id")


def first_admin_of(workspace: Workspace) -> Principal | None:
    membership = admins().filter(workspace=workspace).select_related("principal").first()
    return membership.principal if membership else None


def only_real_workspace() -> Workspace:
    """The workspace that a command means when it names none."""
    workspaces = list(Workspace.objects.filter(is_sample=False).order_by("slug"))
    if len(workspaces) == 1:
        return workspaces[0]
    known = ", ".join(workspace.slug for workspace in workspaces)
    raise invalid("--workspace", f"Name one of: {known}." if known else "There is no workspace yet, so name one.")


def active_subcortex(actor: Actor, subcortex_id: str, **conditions: str) -> Subcortex:
    """The subcortex that something new is to be filed in."""
    subcortex: Subcortex = Subcortex.objects.referenced(actor, subcortex_id, field="subcortex_id", **conditions)
    if subcortex.status != Subcortex.Status.ACTIVE:
        raise DomainError(Code.BIZ_SUBCORTEX_NOT_ACTIVE, f"{subcortex.name} is archived.", field="subcortex_id")
    return subcortex


def referenced_workspace(actor: Actor, workspace_id: str) -> Workspace:
    """The one that a request names in `workspace_id`. A member's came with the actor, and takes no query."""
    if membership := actor.memberships.get(workspace_id):
        return membership.workspace
    return Workspace.objects.referenced(actor, workspace_id, field="workspace_id")
