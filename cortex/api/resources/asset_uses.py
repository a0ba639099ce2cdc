from typing import Any

from artifacts.actions.attach import attach, detach
from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged
from cortex.api.shapes import asset_uses as shapes
from cortex.assets import limits
from cortex.assets.actions.delete import references_to
from cortex.assets.models import Asset, Binding
from cortex.assets.scopes import ANY_WRITE, require_target_scopes
from cortex.core.pagination import OLDEST_FIRST, paginate


class NewBinding(fields.Body):
    version_id = fields.Id(required=False, allow_null=True, help_text="By default, the current version.")
    artifact_id = fields.Id(required=False, allow_null=True)
    thread_id = fields.Id(required=False, allow_null=True)
    comment_id = fields.Id(required=False, allow_null=True)
    observation_id = fields.Id(required=False, allow_null=True)
    binding_kind = fields.Choice(Binding.Kind.values, required=False, source="kind")
    direction = fields.Choice(Binding.Direction.values, required=False)
    role = fields.OptionalString(limits.ROLE)
    turn_id = fields.OptionalString(limits.LABEL)
    item_id = fields.OptionalString(limits.LABEL)
    item_index = fields.Integer(min_value=0, required=False, allow_null=True)
    tool_call_id = fields.OptionalString(limits.LABEL)
    task_id = fields.OptionalString(limits.LABEL)


class References(Endpoint):
    @operation("getAssetReferences", Scope.READ)
    def get(self, asset_id: str) -> shapes.AssetReferences:
        """Read what uses a file, and whether that blocks its deletion."""
        return shapes.references(asset_id, references_to(self.actor, Asset.objects.fetch(self.actor, asset_id)))


class Bindings(Endpoint):
    @operation("listAssetBindings", Scope.READ, query=fields.PageQuery)
    def get(self, asset_id: str, **page: Any) -> Paged[shapes.Binding]:
        """List a file's bindings, oldest first."""
        rows = Binding.objects.visible_to(self.actor).filter(asset=Asset.objects.fetch(self.actor, asset_id))
        return Paged(paginate(rows, OLDEST_FIRST, **page), shapes.binding)

    @operation("bindAsset", *ANY_WRITE, body=NewBinding, status=201)
    def post(self, asset_id: str, **values: Any) -> shapes.Binding:
        """Attach a file to an artifact, a thread, a comment, an observation, or to your own labels.

        The key needs the scope that writes the target.
        """
        require_target_scopes(self.actor, values)
        return shapes.binding(attach(actor=self.actor, asset_id=asset_id, **values))


class OneBinding(Endpoint):
    @operation("unbindAsset", *ANY_WRITE)
    def delete(self, asset_id: str, binding_id: str) -> None:
        """Detach a file from a thread, a comment or labels. Other bindings are history, and stay."""
        detach(actor=self.actor, asset_id=asset_id, binding_id=binding_id)
