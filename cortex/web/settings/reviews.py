from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from artifacts.actions.intervals import set_review_intervals
from artifacts.health.intervals import review_intervals
from artifacts.models import Artifact
from cortex.web.forms.base import ActionForm, posted, render_form
from cortex.web.request import PageRequest
from cortex.web.settings.guards import administer


def intervals(request: PageRequest, slug: str) -> HttpResponse:
    workspace = administer(request, slug)
    form = ActionForm(posted(request), initial=review_intervals(workspace))
    for type, label in Artifact.Type.choices:
        form.fields[type] = forms.IntegerField(label=label, required=False)
    if form.is_valid():
        with form.catching_refusals():
            set_review_intervals(actor=request.actor, workspace_id=workspace.id, intervals=form.cleaned_data)
            messages.success(request, "Saved. It applies from each artifact’s next acceptance or review.")
            return redirect("settings-reviews", slug)
    return render_form(request, "settings/reviews.html", form)
