from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from artifacts.filters import ArtifactFilters
from artifacts.models import Artifact, Status
from cortex.web.request import PageRequest, open_workspace

SORTS = [
    ("-created_at", "Newest"),
    ("number", "Number"),
    ("title", "Title"),
    ("-vote_score", "Most votes"),
    ("review_by_date", "Next review"),
]


@require_safe
def browse(request: PageRequest, slug: str) -> HttpResponse:
    workspace = open_workspace(request, slug)
    rows = Artifact.objects.filter(workspace=workspace).select_related("subcortex", "owner")
    filters = ArtifactFilters(request.GET, actor=request.actor, rows=rows)
    context = {
        "page": filters.page(cursor=request.GET.get("cursor", "")),
        "is_filtered": any(request.GET.get(name) for name in filters.filters if name != "sort"),
        "chosen": filters.form.cleaned_data,
        "statuses": Status.choices,
        "types": Artifact.Type.choices,
        "sorts": SORTS,
        "controlled": ("status", "type", "subcortex_id", "sort", "cursor"),
    }
    return render(request, "browse/browse.html", context)
