from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction

from cortex.accounts import names
from cortex.accounts.actions.members import add_member
from cortex.accounts.actor import Actor
from cortex.accounts.models import PasswordLink, Principal, Tier
from cortex.accounts.models.principal import SYSTEM_HANDLE
from cortex.core.changes import UNSET, Unset, assign
from cortex.core.errors import duplicate, forbidden, invalid
from cortex.core.locks import hold_lock
from cortex.core.validation import Text
from cortex.events import log

PASSWORD = Text(1, 1024, multiline=True)


@transaction.atomic
def create_principal(
    *,
    actor: Actor,
    workspace_id: str,
    handle: str,
    tier: int,
    display_name: str = "",
    kind: str = Principal.Kind.HUMAN,
    email: str = "",
    password: str | None = None,
    has_clearance: bool = False,
    is_sample: bool = False,
) -> Principal:
    """Create a person or an agent as a member of a workspace."""
    actor.require_tier(workspace_id, Tier.ADMIN)
    if kind not in (Principal.Kind.HUMAN, Principal.Kind.AGENT):
        raise invalid("kind", "Choose one of: human, agent.", "invalid_choice")
    if kind == Principal.Kind.HUMAN:
        actor.require_human()  # Or an agent could sign in as the person whom it made.
    handle = names.clean_handle(handle)
    principal = Principal(
        handle=handle,
        display_name=names.NAME.clean("display_name", display_name or handle),
        kind=kind,
        email=names.clean_email(email),
        is_sample=is_sample,
    )
    _set_password(principal, password)
    _require_unique(principal)
    principal.save()
    log.record("principal.created", actor_id=actor.id, subject_id=principal.id, workspace_id=workspace_id, kind=kind)
    add_member(actor=actor, workspace_id=workspace_id, handle=handle, tier=tier, has_clearance=has_clearance)
    return Principal.objects.get(id=principal.id)


@transaction.atomic
def update_principal(
    *,
    actor: Actor,
    principal_id: str,
    display_name: str | Unset = UNSET,
    email: str | Unset = UNSET,
    time_zone: str | Unset = UNSET,
    password: str | Unset = UNSET,
) -> Principal:
    if actor.id != principal_id and not actor.is_system:
        raise forbidden("You may change only your own profile.")
    principal = Principal.objects.select_for_update(no_key=True).get(id=principal_id)
    changed = assign(
        principal,
        display_name=UNSET if display_name is UNSET else names.NAME.clean("display_name", display_name),
        email=UNSET if email is UNSET else names.clean_email(email),
        time_zone=UNSET if time_zone is UNSET else time_zone and names.clean_time_zone(time_zone),
    )
    if password is not UNSET:
        _set_password(principal, password)
        changed.append("password")
    if "password" in changed or "email" in changed:
        PasswordLink.objects.filter(principal=principal).delete()
    if changed:
        _require_unique(principal)
        principal.save(update_fields=changed)
        log.record("principal.updated", actor_id=actor.id, subject_id=principal.id, fields=changed)
    return principal


def _set_password(principal: Principal, password: str | None) -> None:
    if password is not None:
        if principal.kind != Principal.Kind.HUMAN:
            raise invalid("password", "An agent has API keys, not a password.")
        try:
            validate_password(PASSWORD.clean("password", password), principal)
        except ValidationError as error:
            raise invalid("password", " ".join(error.messages)) from None
    principal.set_password(password)


def _require_unique(principal: Principal) -> None:
    hold_lock("principal names")
    others = Principal.objects.exclude(id=principal.id)
    if principal.handle == SYSTEM_HANDLE or others.filter(handle=principal.handle).exists():
        raise duplicate("handle", f"The handle {principal.handle} is taken.")
    if principal.email and others.filter(email__iexact=principal.email).exists():
        raise duplicate("email", "Another account has this email address.")
