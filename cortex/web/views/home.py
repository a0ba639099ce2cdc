from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from cortex.web.request import PageRequest, current_workspace, open_workspace


@require_safe
def start(request: PageRequest) -> HttpResponse:
    if workspace := current_workspace(request):
        return redirect("home", workspace.slug)
    return render(request, "home/no_workspace.html")


@require_safe
def home(request: PageRequest, slug: str) -> HttpResponse:
    return redirect("browse", open_workspace(request, slug).slug)
