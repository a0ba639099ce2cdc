"""What the routes that take or return a file have in common."""

import json
from typing import Any

from django.db.models import Prefetch, QuerySet
from rest_framework import serializers

from cortex.accounts.actor import Actor
from cortex.api import fields
from cortex.api.shapes import assets as shapes
from cortex.assets import limits
from cortex.assets.description import Description
from cortex.assets.models import Asset, AssetVersion, Binding, Projection
from cortex.assets.selectors import asset_rows, open_original
from cortex.assets.staging import Staged
from cortex.core.errors import Code, DomainError, invalid
from cortex.core.validation import Text

SOLE_WORKSPACE = "May be left out by a member of just one workspace, samples aside."


class FileFields(fields.Body):
    file_name = fields.String(limits.FILE_NAME)
    media_type = fields.OptionalString(limits.MEDIA_TYPE, help_text="By default, found from the bytes and the name.")
    sha256 = fields.OptionalString(Text(0, 64), help_text="The content is refused unless it has this digest.")
    kind = fields.Choice(AssetVersion.Kind.values, required=False)
    category = fields.Choice(AssetVersion.Category.values, required=False)
    schema_url = fields.OptionalString(limits.URL)
    metadata = fields.Object(required=False, allow_null=True)


class AssetFields(FileFields):
    workspace_id = fields.Id(required=False, help_text=SOLE_WORKSPACE)
    external_id = fields.OptionalString(limits.EXTERNAL_ID, help_text="Your own ID. Used again, it adds a version.")
    created_by_kind = fields.Choice(Asset.CreatorKind.values, required=False)
    sensitivity = fields.sensitivity()


class ContentFields(fields.Body):
    # `read_file` takes these two out of a JSON body and stages them, so they get here only in a form.
    content_base64 = fields.String(required=False, allow_null=True, allow_blank=True)
    inline_content = serializers.JSONField(required=False, allow_null=True, help_text="Text, an object or a list.")
    storage_url = fields.OptionalString(limits.URL, help_text="Where the content lives. It is never fetched.")
    byte_length = fields.Integer(min_value=0, max_value=2**53, required=False, allow_null=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if unexpected := {"content_base64", "inline_content"} & attrs.keys():
            raise invalid(unexpected.pop(), "A form's content is its file.")
        return attrs


def described(
    content: Staged | None, *, sha256: str = "", byte_length: int | None = None, **values: Any
) -> Description:
    """Also checks the content against what its sender said of it."""
    if content:
        content.require_digest(sha256)
        if byte_length not in (None, content.size):
            raise invalid("byte_length", f"{content.size:,} bytes arrived.")
    elif sha256:
        raise invalid("sha256", "A digest can be checked only against content that you send.")
    if values.get("inline") == AssetVersion.Inline.JSON and not values.get("media_type"):
        values["media_type"] = "application/json"
    values["metadata"] = values.get("metadata") or {}
    return Description(stated_size=byte_length, **values)


def workspace_for(actor: Actor, workspace_id: str | None) -> str:
    if workspace_id:
        return workspace_id
    real = [id for id, membership in actor.memberships.items() if not membership.workspace.is_sample]
    if len(real) != 1:
        raise invalid("workspace_id", "Say which workspace you mean.", "required")
    return real[0]


def with_projections(rows: QuerySet[Any], path: str = "projections") -> Any:
    return rows.prefetch_related(Prefetch(path, Projection.objects.select_related("blob")))


def full_rows() -> Any:
    return with_projections(asset_rows().select_related("created_by"), "current_version__projections")


def detail(actor: Actor, asset_id: str) -> shapes.Asset:
    asset = full_rows().fetch(actor, asset_id)
    inline_content = _inline_content(asset)  # First, since reading it may quarantine the asset.
    derivations = Binding.objects.visible_to(actor).filter(asset=asset, kind=Binding.Kind.DERIVED_FROM)
    return {
        **shapes.asset_summary(asset),
        "inline_content": inline_content,
        "derivation_ids": list(derivations.order_by("id").values_list("id", flat=True)),
    }


def _inline_content(asset: Asset) -> Any:
    version = asset.current_version
    if not version.inline or asset.trashed_at:
        return None
    try:
        with open_original(version) as file:
            return json.load(file) if version.inline == AssetVersion.Inline.JSON else file.read().decode()
    except DomainError as error:
        if error.code != Code.ASSET_INTEGRITY_MISMATCH:
            raise
        return None
