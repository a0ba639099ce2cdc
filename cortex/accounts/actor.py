from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple, Protocol

from django.db.models import QuerySet

from cortex.accounts.models import Membership, Principal, Scope, Tier
from cortex.core.errors import Code, DomainError, forbidden, not_found
from cortex.core.prepared import prepared
from cortex.core.sensitivity import Sensitivity
from cortex.events import log
from cortex.events.models import Event

ALL_SCOPES = frozenset(Scope.values)


class InWorkspace(Protocol):
    @property
    def pk(self) -> Any: ...
    @property
    def workspace_id(self) -> str: ...


class Classified(InWorkspace, Protocol):
    @property
    def sensitivity(self) -> str: ...


class Rights(NamedTuple):
    """All that a query may depend on, apart from the actor's ID."""

    kind: str
    memberships: tuple[tuple[str, int, bool, str, date], ...]  # workspace, tier, clearance, time zone and today


@dataclass(frozen=True)
class Actor:
    """A principal with its present rights. Build one for each request or job, and never keep it longer."""

    principal: Principal
    memberships: Mapping[str, Membership]
    scopes: frozenset[str] = ALL_SCOPES

    @classmethod
    def of(cls, principal: Principal, scopes: Iterable[str] = ALL_SCOPES) -> "Actor":
        memberships = _memberships(principal_id=principal.id) if principal.is_active else []
        return cls(principal, {membership.workspace_id: membership for membership in memberships}, frozenset(scopes))

    @classmethod
    def system(cls) -> "Actor":
        """The operator's authority, which the command line and background jobs have."""
        return cls(Principal.objects.system(), {})

    @property
    def id(self) -> str:
        return self.principal.id

    @cached_property
    def rights(self) -> Rights:
        memberships = (
            (id, each.tier, each.has_clearance, each.workspace.time_zone, each.workspace.today())
            for id, each in self.memberships.items()
        )
        return Rights(self.principal.kind, tuple(sorted(memberships)))

    @property
    def is_system(self) -> bool:
        return self.principal.kind == Principal.Kind.SYSTEM

    @property
    def is_agent(self) -> bool:
        return self.principal.kind == Principal.Kind.AGENT

    def has_tier(self, workspace_id: str, tier: Tier) -> bool:
        membership = self.memberships.get(workspace_id)
        return self.is_system or (membership is not None and membership.tier >= tier)

    def is_cleared(self, workspace_id: str) -> bool:
        membership = self.memberships.get(workspace_id)
        return self.is_system or (membership is not None and membership.is_cleared)

    def can_see(self, row: Classified) -> bool:
        """`visible_to`, for a row that arrived through a relation."""
        if row.sensitivity == Sensitivity.SENSITIVE:
            return self.is_cleared(row.workspace_id)
        return self.has_tier(row.workspace_id, Tier.READER)

    def managed_agents(self) -> QuerySet[Principal]:
        """Agents that belong only to workspaces of which this actor is an admin."""
        administered = [id for id in self.memberships if self.has_tier(id, Tier.ADMIN)]
        return Principal.objects.filter(
            kind=Principal.Kind.AGENT,
            id__in=Membership.objects.filter(workspace_id__in=administered).values("principal_id"),
        ).exclude(id__in=Membership.objects.exclude(workspace_id__in=administered).values("principal_id"))

    def require_tier(self, workspace_id: str, tier: Tier) -> None:
        if not self.has_tier(workspace_id, Tier.READER):
            raise not_found("workspace")
        if not self.has_tier(workspace_id, tier):
            raise DomainError(Code.AUTHZ_TRUST_TIER_REQUIRED, f"This needs tier T{tier.value} ({tier.label.lower()}).")

    def require_human(self) -> None:
        if self.is_agent:
            raise forbidden("Only a person may do this, not an agent.")

    def require_steward(self, workspace_id: str) -> None:
        self.require_human()
        self.require_tier(workspace_id, Tier.STEWARD)
        self.require_scope(Scope.REVIEW)

    def require_scope(self, *any_of: Scope) -> None:
        if self.scopes.isdisjoint(any_of):
            raise DomainError(Code.AUTH_INSUFFICIENT_SCOPE, f"This needs a key with the scope {' or '.join(any_of)}.")

    def require_clearance_for(self, workspace_id: str, sensitivity: str) -> None:
        if sensitivity == Sensitivity.SENSITIVE and not self.is_cleared(workspace_id):
            raise DomainError(Code.AUTHZ_SENSITIVITY_CLEARANCE, "This needs clearance for sensitive content.")

    def record(self, type: str, subject: InWorkspace, /, **data: Any) -> None:
        """Log that this actor did something. The data may hold IDs and small facts, never users' text."""
        log.record(type, actor_id=self.id, subject_id=subject.pk, workspace_id=subject.workspace_id, **data)

    def new_event(self, type: str, subject: InWorkspace, /, **data: Any) -> Event:
        """What `record` would log, for a caller that saves it along with other rows."""
        return log.new_event(type, actor_id=self.id, subject_id=subject.pk, workspace_id=subject.workspace_id, **data)


@prepared
def _memberships(*, principal_id: str) -> QuerySet[Membership]:
    return Membership.objects.filter(principal_id=principal_id).select_related("workspace")
