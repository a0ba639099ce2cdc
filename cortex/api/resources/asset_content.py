from typing import Any

from django.http import HttpResponseBase
from rest_framework import serializers

from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import failure
from cortex.api.resources.asset_base import with_projections
from cortex.api.shapes import assets as shapes
from cortex.assets.selectors import asset_rows, readable_version, version_of
from cortex.assets.serving import original_response, projection_response
from cortex.core.errors import invalid

_CONDITIONAL: dict[str, Any] = {
    "headers": {
        "Range": "One range, such as `bytes=0-1023`.",
        "If-Range": "Send the range only if the ETag is still this one.",
        "If-None-Match": "The ETag, which is the SHA-256 in quotes.",
    },
    "other_statuses": {
        206: "The range that was asked for.",
        304: "The caller's copy is current.",
        409: "The stored bytes have changed, the content is external, or the projection isn't ready.",
        412: "If-Match names other content.",
        416: "The range starts past the end.",
    },
}
_REFUSALS = {412: ("If-Match", "The content has another ETag."), 416: ("Range", "This range starts past the end.")}


class VersionQuery(serializers.Serializer[Any]):
    version_id = fields.Id(required=False, help_text="By default, the current version.")


class Raw(Endpoint):
    @operation("downloadAsset", Scope.READ, query=VersionQuery, **_CONDITIONAL)
    def get(self, asset_id: str, version_id: str | None = None) -> HttpResponseBase:
        """Download the exact bytes, once their length and digest have been checked."""
        version = readable_version(self.actor, asset_id, version_id)
        return _enveloping_refusals(original_response(self.request._request, version))


class Projections(Endpoint):
    @operation("listAssetProjections", Scope.READ, query=VersionQuery)
    def get(self, asset_id: str, version_id: str | None = None) -> list[shapes.Projection]:
        """List what is derived from a file, with the status of each."""
        asset = asset_rows().fetch(self.actor, asset_id)
        version = with_projections(asset.versions.all()).get(id=version_of(asset, version_id).id)
        return shapes.projections(version)


class OneProjection(Endpoint):
    @operation("downloadAssetProjection", Scope.READ, query=VersionQuery, **_CONDITIONAL)
    def get(self, asset_id: str, kind: str, version_id: str | None = None) -> HttpResponseBase:
        """Download a file's text, summary, thumbnail or preview."""
        version = readable_version(self.actor, asset_id, version_id)
        return _enveloping_refusals(projection_response(self.request._request, version, kind))


def _enveloping_refusals(response: HttpResponseBase) -> HttpResponseBase:
    if response.status_code not in _REFUSALS:
        return response
    refusal = failure(invalid(*_REFUSALS[response.status_code]), response.status_code)
    for name, value in response.items():
        refusal.setdefault(name, value)
    return refusal
