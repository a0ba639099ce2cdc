from typing import Any

from cortex.accounts import names
from cortex.accounts.actions.subcortexes import DESCRIPTION, create_subcortex, update_subcortex
from cortex.accounts.models import Scope, Subcortex
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged
from cortex.api.shapes import accounts as shapes
from cortex.core.filters import AnyOf, Filters
from cortex.core.pagination import OLDEST_FIRST, paginate


class SubcortexFilters(Filters):
    workspace_id = AnyOf()
    slug = AnyOf()
    status = AnyOf(choices=Subcortex.Status.choices)


class SubcortexDetails(fields.Body):
    name = fields.String(names.NAME, required=False)
    description_md = fields.OptionalString(DESCRIPTION)
    steward_ids = fields.Array(child=fields.Id(), max_length=100, required=False)


class NewSubcortex(SubcortexDetails):
    workspace_id = fields.Id()
    slug = fields.String(names.SLUG)


class SubcortexChange(SubcortexDetails):
    status = fields.Choice(Subcortex.Status.values, required=False, help_text="An archived one takes nothing new.")


class Subcortexes(Endpoint):
    @operation("listSubcortexes", Scope.READ, query=fields.PageQuery, filters=SubcortexFilters)
    def get(self, **page: Any) -> Paged[shapes.Subcortex]:
        """List subcortexes."""
        visible = Subcortex.objects.visible_to(self.actor).prefetch_related("stewards")
        rows = SubcortexFilters(self.request.query_params, visible).apply()
        return Paged(paginate(rows, OLDEST_FIRST, **page), shapes.subcortex)

    @operation("createSubcortex", Scope.ADMIN, body=NewSubcortex, status=201)
    def post(self, **values: Any) -> shapes.Subcortex:
        """Create a subcortex."""
        return shapes.subcortex(create_subcortex(actor=self.actor, **values))


class OneSubcortex(Endpoint):
    @operation("getSubcortex", Scope.READ)
    def get(self, subcortex_id: str) -> shapes.Subcortex:
        """Read a subcortex."""
        return shapes.subcortex(Subcortex.objects.fetch(self.actor, subcortex_id))

    @operation("updateSubcortex", Scope.ADMIN, body=SubcortexChange)
    def patch(self, **values: Any) -> shapes.Subcortex:
        """Change or archive a subcortex."""
        return shapes.subcortex(update_subcortex(actor=self.actor, **values))
