from django.db import transaction
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.accounts.models import Invitation, Membership, Principal, SetupLink, Subcortex, Tier, Workspace
from cortex.accounts.selectors import admins
from cortex.core.changes import UNSET, Unset, assign
from cortex.core.errors import bad_reference, duplicate, not_found, wrong_state
from cortex.core.locks import hold_lock
from cortex.core.validation import clean_choice


@transaction.atomic
def add_member(*, actor: Actor, workspace_id: str, handle: str, tier: int, has_clearance: bool = False) -> Membership:
    lock_members(actor, workspace_id)
    principal = Principal.objects.exclude(kind=Principal.Kind.SYSTEM).filter(handle=handle.lower()).first()
    if principal is None:
        raise bad_reference("handle", f"Nobody has the handle {handle}.")
    if Membership.objects.filter(workspace_id=workspace_id, principal=principal).exists():
        raise duplicate("handle", f"{principal.handle} is a member already.")
    membership = Membership.objects.create(
        workspace_id=workspace_id,
        principal=principal,
        tier=clean_choice("trust_tier", tier, Tier),
        has_clearance=has_clearance,
    )
    _record(actor, "member.added", membership)
    _crown_if_first_admin(actor, membership)
    return membership


@transaction.atomic
def update_member(
    *,
    actor: Actor,
    workspace_id: str,
    principal_id: str,
    tier: int | Unset = UNSET,
    has_clearance: bool | Unset = UNSET,
) -> Membership:
    membership = _locked_membership(actor, workspace_id, principal_id)
    new_tier = membership.tier if tier is UNSET else clean_choice("trust_tier", tier, Tier)
    if new_tier < Tier.ADMIN:
        _require_another_admin(membership)
        _void_invitations(membership)
    if new_tier < Tier.STEWARD:
        _end_stewardships(membership)
    if changed := assign(membership, tier=new_tier, has_clearance=has_clearance):
        membership.save(update_fields=changed)
        _record(actor, "member.updated", membership)
        _crown_if_first_admin(actor, membership)
    return membership


@transaction.atomic
def remove_member(*, actor: Actor, workspace_id: str, principal_id: str) -> None:
    membership = _locked_membership(actor, workspace_id, principal_id)
    _require_another_admin(membership)
    _void_invitations(membership)
    _end_stewardships(membership)
    _record(actor, "member.removed", membership)
    membership.delete()


def lock_members(actor: Actor, workspace_id: str) -> None:
    actor.require_tier(workspace_id, Tier.ADMIN)
    # Otherwise two admins could each remove the other, both seeing one remain.
    hold_lock("members")
    # Whoever held the lock may have just taken this actor's rights away.
    Actor.of(actor.principal).require_tier(workspace_id, Tier.ADMIN)


def _locked_membership(actor: Actor, workspace_id: str, principal_id: str) -> Membership:
    lock_members(actor, workspace_id)
    members = Membership.objects.select_related("principal").filter(workspace_id=workspace_id)
    if membership := members.filter(principal_id=principal_id).first():
        return membership
    raise not_found("member")


def is_last_admin(membership: Membership) -> bool:
    return list(admins().filter(workspace_id=membership.workspace_id)[:2]) == [membership]


def _void_invitations(membership: Membership) -> None:
    """For good: being made an admin again doesn't revive them."""
    sent = Invitation.objects.filter(workspace_id=membership.workspace_id, invited_by=membership.principal)
    sent.filter(closed_at=None).update(closed_at=timezone.now())


def _require_another_admin(membership: Membership) -> None:
    if is_last_admin(membership):
        raise wrong_state("A workspace keeps at least one admin. Make someone else an admin first.")


def _end_stewardships(membership: Membership) -> None:
    membership.principal.stewarded_subcortexes.remove(*Subcortex.objects.filter(workspace_id=membership.workspace_id))


def _crown_if_first_admin(actor: Actor, membership: Membership) -> None:
    """The installation's first admin also administers each workspace made on the command line so far."""
    principal = membership.principal
    if membership.tier != Tier.ADMIN or principal.kind != Principal.Kind.HUMAN:
        return
    if Principal.objects.filter(is_first_admin=True).exists():
        return
    Principal.objects.filter(id=principal.id).update(is_first_admin=True)
    SetupLink.objects.all().delete()
    for workspace in Workspace.objects.filter(made_on_command_line=True).exclude(id=membership.workspace_id):
        gained, is_new = workspace.memberships.update_or_create(principal=principal, defaults={"tier": Tier.ADMIN})
        _record(actor, "member.added" if is_new else "member.updated", gained)


def _record(actor: Actor, type: str, membership: Membership) -> None:
    actor.record(
        type,
        membership,
        principal_id=membership.principal_id,
        trust_tier=membership.tier,
        has_clearance=membership.has_clearance,
    )
