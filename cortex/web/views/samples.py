from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from cortex.onboarding.actions import remove_samples
from cortex.web.request import PageRequest, open_workspace


@require_POST
def remove(request: PageRequest, slug: str) -> HttpResponse:
    remove_samples(actor=request.actor, workspace_id=open_workspace(request, slug).id)
    messages.success(request, "The sample workspace is removed.")
    return redirect("start")
