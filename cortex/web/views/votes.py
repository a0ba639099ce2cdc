from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from artifacts.actions.vote import vote
from cortex.core.errors import invalid
from cortex.web.forms.moves import VoteForm
from cortex.web.request import PageRequest, open_artifact


@require_POST
def cast(request: PageRequest, artifact_id: str) -> HttpResponse:
    artifact = open_artifact(request, artifact_id)
    form = VoteForm(request.POST)
    if not form.is_valid():
        raise invalid(next(iter(form.errors)), "Give a whole number.")
    vote(actor=request.actor, artifact_id=artifact.id, **form.cleaned_data)
    query = f"?version={artifact.version}" if artifact.has_pending_revision else ""
    return redirect(f"{artifact.get_absolute_url()}{query}#cx-votes")
