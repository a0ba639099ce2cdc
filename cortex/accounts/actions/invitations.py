from datetime import timedelta
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from cortex.accounts import names
from cortex.accounts.actions.members import add_member, lock_members
from cortex.accounts.actions.principals import create_principal
from cortex.accounts.actor import Actor
from cortex.accounts.models import Invitation, Principal, Tier
from cortex.core import mail
from cortex.core.errors import not_found, wrong_state
from cortex.core.locks import hold_lock
from cortex.core.secrets import digest, new_secret
from cortex.core.validation import clean_choice

LIFETIME = timedelta(days=7)
MAX_OPEN = 200


class IssuedInvitation(NamedTuple):
    invitation: Invitation
    url: str
    was_mailed: bool


def invite(
    *, actor: Actor, workspace_id: str, tier: int, has_clearance: bool = False, email: str = ""
) -> IssuedInvitation:
    """Make a link for one person, and mail it if that is possible. The link can't be read again."""
    token = new_secret()
    with transaction.atomic():
        lock_members(actor, workspace_id)
        actor.require_human()
        if Invitation.objects.open().filter(workspace_id=workspace_id).count() >= MAX_OPEN:
            raise wrong_state(f"A workspace may have {MAX_OPEN} open invitations. Revoke one first.")
        invitation = Invitation.objects.create(
            workspace_id=workspace_id,
            invited_by=actor.principal,
            digest=digest(token),
            email=names.clean_email(email),
            tier=clean_choice("trust_tier", tier, Tier),
            has_clearance=has_clearance,
            expires_at=timezone.now() + LIFETIME,
        )
        actor.record("invitation.created", invitation, trust_tier=invitation.tier, has_clearance=has_clearance)
    # After the commit, so that a slow mail server holds no lock.
    url = mail.absolute_url("invitation", token)
    subject = f"Join {invitation.workspace.name} on Cortex"
    was_mailed = mail.try_to_send(
        to=invitation.email, subject=subject, template="account/mail/invitation.txt", invitation=invitation, url=url
    )
    return IssuedInvitation(invitation, url, was_mailed)


@transaction.atomic
def revoke_invitation(*, actor: Actor, workspace_id: str, invitation_id: str) -> None:
    lock_members(actor, workspace_id)
    invitation = Invitation.objects.filter(workspace_id=workspace_id).fetch(actor, invitation_id)
    if invitation.closed_at:
        raise wrong_state("This invitation was already used or revoked.")
    _close(actor, invitation, "invitation.revoked")


def open_invitation(token: str) -> Invitation:
    invitations = Invitation.objects.open().select_related("workspace", "invited_by")
    if invitation := invitations.filter(digest=digest(token)).first():
        return invitation
    raise not_found("invitation. It was used, revoked or has expired, so ask for a new one")


@transaction.atomic
def accept_invitation(*, actor: Actor, token: str) -> Invitation:
    """Join with the account that one has."""
    hold_lock("members")
    invitation = open_invitation(token)
    add_member(
        actor=Actor.of(invitation.invited_by),
        workspace_id=invitation.workspace_id,
        handle=actor.principal.handle,
        tier=invitation.tier,
        has_clearance=invitation.has_clearance,
    )
    _close(actor, invitation, "invitation.accepted")
    return invitation


@transaction.atomic
def sign_up(*, token: str, handle: str, password: str | None, display_name: str = "", email: str = "") -> Principal:
    """Join with a new account. One that will sign in through a provider needs no password."""
    hold_lock("members")
    invitation = open_invitation(token)
    principal = create_principal(
        actor=Actor.of(invitation.invited_by),
        workspace_id=invitation.workspace_id,
        handle=handle,
        display_name=display_name,
        email=email,
        password=password,
        tier=invitation.tier,
        has_clearance=invitation.has_clearance,
    )
    _close(Actor.of(principal), invitation, "invitation.accepted")
    return principal


def _close(actor: Actor, invitation: Invitation, event_type: str) -> None:
    invitation.closed_at = timezone.now()
    invitation.save(update_fields=["closed_at"])
    actor.record(event_type, invitation)
