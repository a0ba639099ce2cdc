from django import forms
from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from cortex.accounts.models import Tier
from cortex.assets.filters import AssetFilters
from cortex.assets.models import AssetVersion
from cortex.assets.quota import bytes_used
from cortex.assets.selectors import asset_rows
from cortex.core.pagination import NEWEST_FIRST, paginate
from cortex.web.files.glimpses import glimpses_of
from cortex.web.files.uses import users_in_brief
from cortex.web.forms.base import ActionForm
from cortex.web.request import PageRequest, open_workspace


class FilterForm(ActionForm):
    """Only draws the controls. AssetFilters judges what they send."""

    query = forms.CharField(label="Search by name", required=False, widget=forms.SearchInput)
    kind = forms.ChoiceField(required=False, choices=[("", "Any"), *AssetVersion.Kind.choices])
    category = forms.ChoiceField(required=False, choices=[("", "Any"), *AssetVersion.Category.choices])
    status = forms.ChoiceField(
        label="Show", required=False, choices=[("", "Files"), ("quarantined", "Quarantined"), ("deleted", "Trash")]
    )


@require_safe
def index(request: PageRequest, slug: str) -> HttpResponse:
    actor, workspace = request.actor, open_workspace(request, slug)
    visible = asset_rows().visible_to(actor).filter(workspace=workspace)
    rows = AssetFilters(request.GET, visible, actor=actor).apply().select_related("created_by")
    page = paginate(rows, NEWEST_FIRST, cursor=request.GET.get("cursor", ""))
    glimpses = glimpses_of(asset.current_version for asset in page.rows if not asset.trashed_at)
    users = users_in_brief(actor, workspace.id, page.rows)
    context = {
        "filters": FilterForm(initial=request.GET.dict()),
        "is_filtered": any(request.GET.values()),
        "page": page,
        "rows": [(asset, glimpses.get(asset.current_version_id), users.get(asset.id)) for asset in page.rows],
        "may_upload": actor.has_tier(workspace.id, Tier.CONTRIBUTOR),
        "may_mark": actor.is_cleared(workspace.id),
        "usage": usage(workspace.id) if actor.has_tier(workspace.id, Tier.ADMIN) else None,
    }
    return render(request, "files/files.html", context)


def usage(workspace_id: str) -> dict[str, int]:
    return {"used": bytes_used(workspace_id), "quota": settings.WORKSPACE_QUOTA_BYTES}
