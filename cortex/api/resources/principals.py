from dataclasses import replace
from typing import Any

from django.db.models import QuerySet

from cortex.accounts import names
from cortex.accounts.actions.principals import create_principal, update_principal
from cortex.accounts.models import Membership, Principal, Scope, Tier
from cortex.accounts.selectors import referenced_workspace
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged
from cortex.api.shapes import accounts as shapes
from cortex.core.errors import not_found
from cortex.core.filters import AnyOf, Filters
from cortex.core.pagination import OLDEST_FIRST, paginate
from cortex.core.validation import Text


class ProfileChange(fields.Body):
    display_name = fields.String(names.NAME, required=False)
    time_zone = fields.OptionalString(Text(0, 64))


class Me(Endpoint):
    @operation("getMe", *Scope)
    def get(self) -> shapes.Me:
        """Say whose key this is, and what it may do."""
        return shapes.me(self.actor)

    @operation("updateMe", Scope.ADMIN, body=ProfileChange)
    def patch(self, **values: Any) -> shapes.Me:
        """Change one's own name or time zone."""
        principal = update_principal(actor=self.actor, principal_id=self.actor.id, **values)
        return shapes.me(replace(self.actor, principal=principal))


class PrincipalFilters(Filters):
    workspace_id = AnyOf(method="filter_workspace")
    kind = AnyOf(choices=Principal.Kind.choices)
    handle = AnyOf()

    def filter_workspace(self, rows: QuerySet[Principal], name: str, ids: list[str]) -> QuerySet[Principal]:
        members = Membership.objects.visible_to(self.request.auth).filter(workspace_id__in=ids)
        return rows.filter(id__in=members.values("principal_id"))


class NewAgent(fields.Body):
    workspace_id = fields.Id()
    handle = fields.String(names.HANDLE)
    display_name = fields.String(names.NAME, required=False)
    kind = fields.Choice([Principal.Kind.AGENT.value], default=Principal.Kind.AGENT.value)
    trust_tier = fields.Choice(Tier.values, source="tier")
    has_clearance = fields.Boolean(required=False)


class Principals(Endpoint):
    @operation("listPrincipals", Scope.READ, query=fields.PageQuery, filters=PrincipalFilters)
    def get(self, **page: Any) -> Paged[shapes.Principal]:
        """List those with whom one shares a workspace."""
        visible = Principal.objects.visible_to(self.actor)
        rows = PrincipalFilters(self.request.query_params, visible, request=self.request).apply()
        return Paged(paginate(rows, OLDEST_FIRST, **page), shapes.principal)

    @operation("createAgent", Scope.ADMIN, body=NewAgent, status=201)
    def post(self, **values: Any) -> shapes.Principal:
        """Create an agent as a member of a workspace."""
        referenced_workspace(self.actor, values["workspace_id"])
        return shapes.principal(create_principal(actor=self.actor, **values))


class OnePrincipal(Endpoint):
    @operation("getPrincipal", Scope.READ)
    def get(self, principal_id: str) -> shapes.Principal:
        """Read a principal."""
        if principal := Principal.objects.visible_to(self.actor).filter(id=principal_id).first():
            return shapes.principal(principal)
        raise not_found("principal")
