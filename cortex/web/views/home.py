from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from artifacts.models import Artifact
from artifacts.overview import overview
from cortex.web.request import PageRequest, current_workspace, open_workspace

HEADINGS = {
    "decision": "Awaiting your decision",
    "vote": "Awaiting your vote",
    "review": "Your reviews due",
    "draft": "Your drafts",
    "reading": "Changed since you last read it",
}


@require_safe
def start(request: PageRequest) -> HttpResponse:
    if workspace := current_workspace(request):
        return redirect("home", workspace.slug)
    return render(request, "home/no_workspace.html")


@require_safe
def home(request: PageRequest, slug: str) -> HttpResponse:
    workspace = open_workspace(request, slug)
    lists = overview(request.actor, workspace.id)
    artifacts = Artifact.objects.visible_to(request.actor).filter(workspace=workspace)
    context = {
        "needs": [(need, heading, lists[need]) for need, heading in HEADINGS.items() if lists[need].entries],
        "pinned": lists["pinned"],
        "recent": lists.get("recent"),
        "is_empty": not any(shortlist.entries for shortlist in lists.values()) and not artifacts.exists(),
    }
    return render(request, "home/home.html", context)
