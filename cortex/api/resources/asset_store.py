from typing import Any

from rest_framework import serializers

from cortex.accounts.models import Scope
from cortex.accounts.selectors import referenced_workspace
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.resources.asset_base import SOLE_WORKSPACE, workspace_for
from cortex.api.shapes import asset_store as shapes
from cortex.assets.actions.collect import collect_garbage
from cortex.assets.quota import bytes_used
from cortex.assets.repair import status_for


class WorkspaceQuery(serializers.Serializer[Any]):
    workspace_id = fields.Id(required=False, help_text=SOLE_WORKSPACE)


class CollectGarbage(fields.Body):
    workspace_id = fields.Id(required=False, help_text=SOLE_WORKSPACE)
    dry_run = fields.Boolean(default=True)
    min_age_seconds = fields.Integer(min_value=0, required=False, help_text="Spare what is newer. An hour by default.")


class Capabilities(Endpoint):
    @operation("getAssetCapabilities", Scope.READ, query=WorkspaceQuery)
    def get(self, workspace_id: str | None = None) -> shapes.Capabilities:
        """Read the limits on files."""
        id = referenced_workspace(self.actor, workspace_for(self.actor, workspace_id)).id
        return shapes.capabilities(id, bytes_used(id) if self.actor.is_cleared(id) else None)


class Garbage(Endpoint):
    @operation("collectAssets", Scope.ADMIN, body=CollectGarbage, is_atomic=False)
    def post(self, workspace_id: str | None = None, **values: Any) -> shapes.Collection:
        """Find the files that nothing needs, and with `dry_run: false` delete them."""
        workspace_id = workspace_for(self.actor, workspace_id)
        return shapes.collection(collect_garbage(actor=self.actor, workspace_id=workspace_id, **values))


class Status(Endpoint):
    @operation("getStatus", Scope.READ)
    def get(self) -> shapes.Status:
        """Read the state of the stored files in each workspace of which you are an admin."""
        return shapes.status(status_for(self.actor))
