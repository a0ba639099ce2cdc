import json

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from cortex.accounts.models import Tier
from cortex.core.pagination import NEWEST_FIRST, paginate
from cortex.observations.actions import create_observation
from cortex.observations.filters import ObservationFilters
from cortex.observations.models import Observation
from cortex.web.forms.base import posted, render_form
from cortex.web.forms.discussion import ObservationForm
from cortex.web.images import for_page
from cortex.web.request import PageRequest, enter_workspace, open_workspace
from cortex.web.views.citing import citations


@require_safe
def index(request: PageRequest, slug: str) -> HttpResponse:
    workspace = open_workspace(request, slug)
    visible = Observation.objects.visible_to(request.actor).filter(workspace=workspace)
    rows = ObservationFilters(request.GET, visible).apply().select_related("created_by")
    page = paginate(
        rows.defer("summary_md", "summary_html", "metadata"), NEWEST_FIRST, cursor=request.GET.get("cursor", "")
    )
    context = {"page": page, "may_post": request.actor.has_tier(workspace.id, Tier.CONTRIBUTOR)}
    return render(request, "discussion/observations.html", context)


@require_safe
def read(request: PageRequest, observation_id: str) -> HttpResponse:
    observation = Observation.objects.select_related("created_by").fetch(request.actor, observation_id)
    enter_workspace(request, observation.workspace_id)
    context = {
        "observation": observation,
        "html": for_page(observation.summary_html),
        "metadata": json.dumps(observation.metadata, indent=2, ensure_ascii=False) if observation.metadata else "",
        "citations": citations(request, observation),
    }
    return render(request, "discussion/observation.html", context)


def create(request: PageRequest, slug: str) -> HttpResponse:
    workspace = open_workspace(request, slug)
    request.actor.require_tier(workspace.id, Tier.CONTRIBUTOR)
    form = ObservationForm(posted(request), actor=request.actor, workspace=workspace)
    if form.is_valid():
        with form.catching_refusals():
            return redirect(create_observation(actor=request.actor, workspace_id=workspace.id, **form.cleaned_data))
    return render_form(request, "discussion/create.html", form, heading="Post an observation", kind="observation")
