from django.db import transaction

from cortex.accounts import names
from cortex.accounts.actions.subcortexes import create_subcortex
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal, Tier, Workspace
from cortex.core.changes import UNSET, Unset, assign
from cortex.core.errors import Code, DomainError, duplicate
from cortex.core.locks import hold_lock
from cortex.events import log

DEFAULT_SUBCORTEX = "general"


def may_create_workspaces(actor: Actor) -> bool:
    is_admin_somewhere = any(actor.has_tier(id, Tier.ADMIN) for id in actor.memberships)
    return actor.is_system or (is_admin_somewhere and not actor.is_agent)


def require_may_create_workspaces(actor: Actor) -> None:
    actor.require_human()
    if not may_create_workspaces(actor):
        raise DomainError(Code.AUTHZ_TRUST_TIER_REQUIRED, "Only the admin of a workspace may create another.")


@transaction.atomic
def create_workspace(
    *, actor: Actor, slug: str, name: str = "", time_zone: str = "UTC", is_sample: bool = False
) -> Workspace:
    """Its admin is whoever creates it or, from the command line, the installation's first admin."""
    require_may_create_workspaces(actor)
    slug = names.clean_slug(slug)
    hold_lock("members")
    if Workspace.objects.filter(slug=slug).exists():
        raise duplicate("slug", f"The workspace {slug} exists already.")

    workspace = Workspace.objects.create(
        slug=slug,
        name=names.NAME.clean("name", name or names.name_from_slug(slug)),
        time_zone=names.clean_time_zone(time_zone),
        is_sample=is_sample,
        made_on_command_line=actor.is_system,
    )
    admin = Principal.objects.filter(is_first_admin=True).first() if actor.is_system else actor.principal
    if admin:
        workspace.memberships.create(principal=admin, tier=Tier.ADMIN)
    _record(actor, "workspace.created", workspace, admin_id=admin.id if admin else None)
    create_subcortex(actor=Actor.of(actor.principal), workspace_id=workspace.id, slug=DEFAULT_SUBCORTEX)
    return workspace


@transaction.atomic
def update_workspace(
    *,
    actor: Actor,
    workspace_id: str,
    name: str | Unset = UNSET,
    time_zone: str | Unset = UNSET,
    require_independent_acceptor: bool | Unset = UNSET,
) -> Workspace:
    workspace: Workspace = Workspace.objects.locked().fetch(actor, workspace_id)
    actor.require_tier(workspace.id, Tier.ADMIN)
    changed = assign(
        workspace,
        name=UNSET if name is UNSET else names.NAME.clean("name", name),
        time_zone=UNSET if time_zone is UNSET else names.clean_time_zone(time_zone),
        require_independent_acceptor=require_independent_acceptor,
    )
    if changed:
        workspace.save(update_fields=changed)
        _record(actor, "workspace.updated", workspace, fields=changed)
    return workspace


def _record(actor: Actor, type: str, workspace: Workspace, **data: object) -> None:
    log.record(type, actor_id=actor.id, subject_id=workspace.id, workspace_id=workspace.id, **data)
