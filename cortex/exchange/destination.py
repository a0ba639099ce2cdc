"""Where an import goes."""

from cortex.accounts import names
from cortex.accounts.actions.subcortexes import create_subcortex
from cortex.accounts.actions.workspaces import DEFAULT_SUBCORTEX, create_workspace
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal, Subcortex, Tier, Workspace
from cortex.accounts.selectors import active_subcortex, only_real_workspace
from cortex.core.errors import invalid


def find_or_create_subcortex(actor: Actor, workspace_slug: str | None, subcortex_slug: str | None) -> Subcortex:
    if workspace_slug is None:
        workspace = only_real_workspace()
    else:
        known = Workspace.objects.visible_to(actor).filter(slug=names.clean_slug(workspace_slug)).first()
        workspace = known or create_workspace(actor=actor, slug=workspace_slug)
    slug = names.clean_slug(subcortex_slug or DEFAULT_SUBCORTEX)
    subcortex = workspace.subcortexes.filter(slug=slug).first()
    return subcortex or create_subcortex(actor=actor, workspace_id=workspace.id, slug=slug)


def stated_subcortex(actor: Actor, default: Subcortex, slug: str, name: str) -> Subcortex | None:
    """The one that an exported record names, unless it is missing and the actor may not create it."""
    slug = names.clean_slug(slug)
    if known := Subcortex.objects.visible_to(actor).filter(workspace_id=default.workspace_id, slug=slug).first():
        return active_subcortex(actor, known.id)
    if not actor.has_tier(default.workspace_id, Tier.ADMIN):
        return None
    return create_subcortex(actor=actor, workspace_id=default.workspace_id, slug=slug, name=name)


def find_owner(subcortex: Subcortex, handle: str) -> Principal:
    members = Principal.objects.filter(memberships__workspace_id=subcortex.workspace_id)
    if owner := members.filter(handle=names.clean_handle(handle)).first():
        return owner
    raise invalid("--owner", f"{handle} is not a member of the workspace {subcortex.workspace.slug}.")
