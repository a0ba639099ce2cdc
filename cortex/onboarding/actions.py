"""An installation's first minutes: its first admin, and sample content to look around in."""

from django.db import transaction

from artifacts.actions.curate import hand_over_unowned
from artifacts.models import Tally
from cortex.accounts.actions.setup import create_first_admin
from cortex.accounts.actions.workspaces import require_may_create_workspaces
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal, Tier, Workspace
from cortex.core.errors import Code, DomainError, forbidden
from cortex.core.history import erasing_history
from cortex.core.locks import hold_lock
from cortex.events import log
from cortex.events.models import Event
from cortex.onboarding.samples import company, story


@transaction.atomic
def set_up(
    *,
    token: str,
    handle: str,
    password: str,
    workspace_name: str,
    display_name: str = "",
    email: str = "",
    with_samples: bool = False,
) -> tuple[Principal, Workspace]:
    """Spend the one-time link. Returns the first admin and their real workspace."""
    admin, workspace = create_first_admin(
        token=token,
        handle=handle,
        password=password,
        workspace_name=workspace_name,
        display_name=display_name,
        email=email,
    )
    hand_over_unowned(actor=Actor.system())
    if with_samples:
        add_samples(actor=Actor.of(admin))
    return admin, workspace


@transaction.atomic
def add_samples(*, actor: Actor) -> Workspace:
    """The installation's one sample workspace, made and filled if it isn't there."""
    require_may_create_workspaces(actor)
    hold_lock("members")
    if workspace := Workspace.objects.filter(is_sample=True).first():
        if not Actor.of(actor.principal).has_tier(workspace.id, Tier.READER):
            raise DomainError(Code.CONFLICT_DUPLICATE, "The samples exist already. Ask their admin to add you.")
        return workspace
    pedalwick = company.found(actor)
    story.tell(pedalwick)
    return pedalwick.workspace


@transaction.atomic
def remove_samples(*, actor: Actor, workspace_id: str) -> None:
    """Erase the sample workspace with whatever anyone has written in it, and the invented people."""
    hold_lock("members")
    workspace = Workspace.objects.fetch(actor, workspace_id)
    actor.require_human()
    actor.require_tier(workspace.id, Tier.ADMIN)
    if not workspace.is_sample:
        raise forbidden("Only the sample workspace can be removed.")

    with erasing_history():
        workspace.delete()
        Tally.objects.filter(workspace_id=workspace_id).delete()
        Event.objects.filter(workspace_id=workspace_id).delete()
    for person in Principal.objects.filter(is_sample=True, memberships=None):
        # Even a membership that has ended may have left their name on a real workspace's history.
        if not Event.objects.filter(type="member.added", data__principal_id=person.id).exists():
            person.delete()
    log.record("workspace.removed", actor_id=actor.id, subject_id=workspace_id, is_sample=True)
