from typing import Any

from rest_framework import serializers

from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged, WithHeaders
from cortex.api.resources.asset_base import (
    AssetFields,
    ContentFields,
    FileFields,
    described,
    detail,
    full_rows,
    with_projections,
    workspace_for,
)
from cortex.api.shapes import asset_uses
from cortex.api.shapes import assets as shapes
from cortex.assets.actions.delete import delete_asset, set_trashed
from cortex.assets.actions.store import add_version, store_asset
from cortex.assets.filters import AssetFilters
from cortex.assets.models import Asset
from cortex.assets.scopes import ANY_WRITE
from cortex.assets.staging import Staged
from cortex.core.pagination import NEWEST_FIRST, paginate

# A stored response would be a second copy of the content, which no deletion would reach.
_NOT_REPLAYED = ("inline_content",)


class NewAsset(AssetFields, ContentFields):
    pass


class NewAssetVersion(FileFields, ContentFields):
    pass


class _Flag(serializers.BooleanField):
    def get_value(self, dictionary: Any) -> Any:
        # DRF would take an empty value for false, and the last of several.
        return ",".join(dictionary.getlist(self.field_name)) if self.field_name in dictionary else False


class DeleteQuery(fields.Body):
    """Like a body it refuses a name that it doesn't know, so that `?dryrun=true` deletes nothing."""

    dry_run = _Flag(default=False, help_text="Only return the plan.")


class Assets(Endpoint):
    @operation("listAssets", Scope.READ, query=fields.PageQuery, filters=AssetFilters)
    def get(self, **page: Any) -> Paged[shapes.AssetSummary]:
        """List files, newest first."""
        rows = AssetFilters(self.request.query_params, full_rows().visible_to(self.actor), actor=self.actor).apply()
        return Paged(paginate(rows, NEWEST_FIRST, **page), shapes.asset_summary)

    @operation(
        "createAsset",
        *ANY_WRITE,
        body=NewAsset,
        takes_file=True,
        status=201,
        other_statuses={200: "An asset that has these bytes, or this external ID, already."},
        secrets=_NOT_REPLAYED,
    )
    def post(self, content: Staged | None, workspace_id: str | None = None, **values: Any) -> WithHeaders[shapes.Asset]:
        """Store a file.

        Send `content_base64`, `inline_content` or `storage_url` as JSON, or a form with a `file`.
        """
        asset, is_new = store_asset(
            actor=self.actor,
            workspace_id=workspace_for(self.actor, workspace_id),
            description=described(content, **values),
            content=content,
        )
        location = {"Location": f"/api/v2/assets/{asset.id}"}
        return WithHeaders(detail(self.actor, asset.id), location, status=201 if is_new else 200)


class OneAsset(Endpoint):
    @operation("getAsset", Scope.READ)
    def get(self, asset_id: str) -> shapes.Asset:
        """Read what is known about a file."""
        return detail(self.actor, asset_id)

    @operation("deleteAsset", *ANY_WRITE, query=DeleteQuery)
    def delete(self, asset_id: str, dry_run: bool) -> asset_uses.DeletionPlan:
        """Delete a file for good, unless it has hard references."""
        plan = delete_asset(actor=self.actor, asset_id=asset_id, dry_run=dry_run)
        return asset_uses.deletion_plan(plan, dry_run=dry_run)


class Versions(Endpoint):
    @operation("listAssetVersions", Scope.READ, query=fields.PageQuery)
    def get(self, asset_id: str, **page: Any) -> Paged[shapes.AssetVersion]:
        """List a file's versions, newest first."""
        rows = with_projections(Asset.objects.fetch(self.actor, asset_id).versions.select_related("blob"))
        return Paged(paginate(rows, NEWEST_FIRST, **page), shapes.asset_version)

    @operation(
        "addAssetVersion",
        *ANY_WRITE,
        body=NewAssetVersion,
        takes_file=True,
        status=201,
        other_statuses={200: "The current version is the same."},
        secrets=_NOT_REPLAYED,
    )
    def post(self, asset_id: str, content: Staged | None, **values: Any) -> WithHeaders[shapes.Asset]:
        """Add a version. Whatever uses the file keeps the version that it has."""
        before = Asset.objects.fetch(self.actor, asset_id).current_version_id
        description = described(content, **values)
        asset = add_version(actor=self.actor, asset_id=asset_id, description=description, content=content)
        return WithHeaders(detail(self.actor, asset_id), status=200 if asset.current_version_id == before else 201)


class Trash(Endpoint):
    @operation("trashAsset", *ANY_WRITE)
    def post(self, asset_id: str) -> shapes.Asset:
        """Move a file to the trash, which hides it from lists and from new use."""
        return detail(self.actor, set_trashed(actor=self.actor, asset_id=asset_id, trashed=True).id)


class Restore(Endpoint):
    @operation("restoreAsset", *ANY_WRITE, secrets=_NOT_REPLAYED)
    def post(self, asset_id: str) -> shapes.Asset:
        """Take a file out of the trash."""
        return detail(self.actor, set_trashed(actor=self.actor, asset_id=asset_id, trashed=False).id)
