from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from artifacts.lifecycle import refusal
from cortex.assets.actions.store import require_keeper
from cortex.assets.models import Asset, Projection
from cortex.assets.selectors import asset_rows, readable_version, version_of
from cortex.assets.serving import original_response, projection_response
from cortex.web.files.glimpses import glimpses_of
from cortex.web.files.markdown import markdown_for
from cortex.web.files.uses import uses_of
from cortex.web.request import PageRequest, enter_workspace

VERSIONS_SHOWN = 50


def open_asset(request: PageRequest, asset_id: str) -> Asset:
    asset: Asset = asset_rows().fetch(request.actor, asset_id)
    enter_workspace(request, asset.workspace_id)
    return asset


@require_safe
def page(request: PageRequest, asset_id: str) -> HttpResponse:
    actor, asset = request.actor, open_asset(request, asset_id)
    version = version_of(asset, request.GET.get("version"))
    is_readable = not refusal(readable_version, actor, asset.id, version.id) if asset.trashed_at else True
    context = {
        "asset": asset,
        "version": version,
        "glimpse": glimpses_of([version])[version.id] if is_readable else None,
        "markdown": markdown_for(version, version.file_name),
        "versions": asset.versions.select_related("blob", "created_by").order_by("-number")[:VERSIONS_SHOWN],
        "projections": [(each, _name_of(each)) for each in version.projections.order_by("kind")],
        "uses": uses_of(actor, asset),
        "may_keep": not refusal(require_keeper, actor, asset),
    }
    return render(request, "files/file.html", context)


@require_safe
def original(request: PageRequest, asset_id: str, version_id: str) -> HttpResponseBase:
    return original_response(request, readable_version(request.actor, asset_id, version_id))


@require_safe
def projection(request: PageRequest, asset_id: str, version_id: str, kind: str) -> HttpResponseBase:
    return projection_response(request, readable_version(request.actor, asset_id, version_id), kind)


def _name_of(projection: Projection) -> str:
    return projection.get_kind_display().capitalize().replace("Pdf", "PDF").replace("Json", "JSON")
