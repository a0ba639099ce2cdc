from datetime import datetime
from typing import TypedDict

from cortex.accounts import models
from cortex.accounts.actor import Actor


class Principal(TypedDict):
    id: str
    handle: str
    display_name: str
    kind: models.Principal.Kind


def principal(row: models.Principal) -> Principal:
    return {"id": row.id, "handle": row.handle, "display_name": row.display_name, "kind": row.Kind(row.kind)}


class Membership(TypedDict):
    workspace_id: str
    trust_tier: models.Tier
    has_clearance: bool


def membership(row: models.Membership) -> Membership:
    return {"workspace_id": row.workspace_id, "trust_tier": models.Tier(row.tier), "has_clearance": row.is_cleared}


class Member(Principal, Membership):
    """`id` is the principal's."""

    principal_id: str
    joined_at: datetime


def member(row: models.Membership) -> Member:
    return {
        **principal(row.principal),
        **membership(row),
        "principal_id": row.principal_id,
        "joined_at": row.created_at,
    }


class Me(Principal):
    email: str
    time_zone: str
    scopes: list[models.Scope]
    memberships: list[Membership]


def me(actor: Actor) -> Me:
    return {
        **principal(actor.principal),
        "email": actor.principal.email,
        "time_zone": actor.principal.time_zone,
        "scopes": [scope for scope in models.Scope if scope in actor.scopes],
        "memberships": [membership(row) for row in actor.memberships.values()],
    }


class Workspace(TypedDict):
    id: str
    slug: str
    name: str
    time_zone: str
    require_independent_acceptor: bool
    is_sample: bool
    created_at: datetime


def workspace(row: models.Workspace) -> Workspace:
    return {
        "id": row.id,
        "slug": row.slug,
        "name": row.name,
        "time_zone": row.time_zone,
        "require_independent_acceptor": row.require_independent_acceptor,
        "is_sample": row.is_sample,
        "created_at": row.created_at,
    }


class SubcortexName(TypedDict):
    id: str
    slug: str
    name: str


def subcortex_name(row: models.Subcortex) -> SubcortexName:
    return {"id": row.id, "slug": row.slug, "name": row.name}


class Subcortex(SubcortexName):
    workspace_id: str
    description_md: str
    steward_ids: list[str]
    status: models.Subcortex.Status
    created_at: datetime


def subcortex(row: models.Subcortex) -> Subcortex:
    return {
        **subcortex_name(row),
        "workspace_id": row.workspace_id,
        "description_md": row.description_md,
        "steward_ids": sorted(steward.id for steward in row.stewards.all()),
        "status": row.Status(row.status),
        "created_at": row.created_at,
    }


class ApiKey(TypedDict):
    id: str
    principal_id: str
    name: str
    prefix: str
    scopes: list[models.Scope]
    created_at: datetime
    expires_at: datetime | None
    revoked_at: datetime | None
    last_used_at: datetime | None


def api_key(row: models.ApiKey) -> ApiKey:
    return {
        "id": row.id,
        "principal_id": row.principal_id,
        "name": row.name,
        "prefix": row.prefix,
        "scopes": [models.Scope(scope) for scope in row.scopes],
        "created_at": row.created_at,
        "expires_at": row.expires_at,
        "revoked_at": row.revoked_at,
        "last_used_at": row.last_used_at,
    }


class IssuedApiKey(ApiKey):
    """`key` is shown this once. It is never stored, so a replayed response has null there."""

    key: str | None


class Invitation(TypedDict):
    id: str
    invited_by_id: str
    email: str | None
    trust_tier: int
    has_clearance: bool
    created_at: datetime
    expires_at: datetime


def invitation(row: models.Invitation) -> Invitation:
    return {
        "id": row.id,
        "invited_by_id": row.invited_by_id,
        "email": row.email or None,
        "trust_tier": row.tier,
        "has_clearance": row.has_clearance,
        "created_at": row.created_at,
        "expires_at": row.expires_at,
    }


class IssuedInvitation(Invitation):
    url: str | None
    was_mailed: bool
