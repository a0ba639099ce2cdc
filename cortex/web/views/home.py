from collections.abc import Iterable
from itertools import groupby

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.safestring import SafeString
from django.views.decorators.http import require_safe

from artifacts.listing import Listed
from artifacts.models import Artifact
from artifacts.overview import overview
from cortex.web.request import PageRequest, current_workspace, open_workspace
from cortex.web.views.rows import row_html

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
    shelves = groupby(lists["pinned"].entries, lambda entry: entry.artifact.subcortex)
    context = {
        "needs": [(need, heading, lists[need]) for need, heading in HEADINGS.items() if lists[need].entries],
        "pinned": lists["pinned"],
        "shelves": [(subcortex, _rows(entries)) for subcortex, entries in shelves],
        "recent": lists.get("recent"),
        "recent_rows": _rows(lists["recent"].entries) if "recent" in lists else [],
        "is_empty": not any(shortlist.entries for shortlist in lists.values()) and not artifacts.exists(),
    }
    return render(request, "home/home.html", context)


def _rows(entries: Iterable[Listed]) -> list[SafeString]:
    return [row_html("home/shelf_row.html", entry) for entry in entries]
