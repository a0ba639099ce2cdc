from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from cortex.accounts import names
from cortex.accounts.actor import Actor
from cortex.accounts.models import ApiKey, Principal, Scope
from cortex.core.errors import bad_reference, forbidden, invalid, not_found
from cortex.core.secrets import digest, new_secret
from cortex.core.validation import clean_choice
from cortex.events import log

DEFAULT_SCOPES = (Scope.READ, Scope.WRITE_OBSERVATIONS, Scope.WRITE_THREADS, Scope.WRITE_ARTIFACTS)


class IssuedKey(NamedTuple):
    key: ApiKey
    secret: str


@transaction.atomic
def create_api_key(
    *,
    actor: Actor,
    name: str,
    principal_id: str | None = None,
    scopes: Sequence[str] = DEFAULT_SCOPES,
    expires_at: datetime | None = None,
) -> IssuedKey:
    """Issue a key for oneself or for an agent that one manages. The secret can't be read again."""
    principal = _key_holder(actor, principal_id or actor.id)
    granted = [clean_choice("scopes", scope, Scope) for scope in dict.fromkeys(scopes)]
    if not granted:
        raise invalid("scopes", "Choose at least one scope.", "empty")
    for scope in granted:
        actor.require_scope(scope)  # A key can't mint a stronger one.
    if expires_at and expires_at <= timezone.now():
        raise invalid("expires_at", "Choose a time in the future.")

    secret = new_secret("ctx_")
    key = ApiKey.objects.create(
        principal=principal,
        name=names.NAME.clean("name", name),
        prefix=secret[:10],
        digest=digest(secret),
        scopes=granted,
        expires_at=expires_at,
    )
    _record(actor, "api_key.created", key)
    return IssuedKey(key, secret)


@transaction.atomic
def revoke_api_key(*, actor: Actor, key_id: str) -> ApiKey:
    key = ApiKey.objects.visible_to(actor).select_for_update(of=["self"]).filter(id=key_id).first()
    if key is None:
        raise not_found("API key")
    if key.revoked_at is None:
        key.revoked_at = timezone.now()
        key.save(update_fields=["revoked_at"])
        _record(actor, "api_key.revoked", key)
    return key


def _key_holder(actor: Actor, principal_id: str) -> Principal:
    principal = Principal.objects.visible_to(actor).filter(id=principal_id).first()
    if principal is None:
        raise bad_reference("principal_id", "No such principal.")
    if principal.kind == Principal.Kind.SYSTEM:
        raise forbidden("The system principal can't have an API key.")
    if not (actor.is_system or principal.id == actor.id or actor.managed_agents().contains(principal)):
        raise forbidden("You may issue keys for yourself, and for agents whose workspaces you all administer.")
    return principal


def _record(actor: Actor, type: str, key: ApiKey) -> None:
    # A key opens each of its holder's workspaces, so each one's audit log gets the entry.
    for workspace_id in key.principal.memberships.values_list("workspace_id", flat=True) or [""]:
        log.record(
            type,
            actor_id=actor.id,
            subject_id=key.id,
            workspace_id=workspace_id,
            principal_id=key.principal_id,
            scopes=key.scopes,
        )
