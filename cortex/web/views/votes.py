from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from artifacts.actions.vote import vote
from artifacts.models import Artifact, Vote
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.core.errors import DomainError, invalid
from cortex.core.prepared import prepared
from cortex.web.forms.moves import VoteForm
from cortex.web.request import PageRequest, open_artifact


@require_POST
def cast(request: PageRequest, artifact_id: str) -> HttpResponse:
    actor, artifact = request.actor, open_artifact(request, artifact_id)
    form, problem = VoteForm(request.POST), ""
    if not form.is_valid():
        raise invalid(next(iter(form.errors)), "Give a whole number.")
    try:
        vote(actor=actor, artifact_id=artifact.id, **form.cleaned_data)
    except DomainError as error:
        if not request.htmx:
            raise
        problem = error.message  # htmx would drop an error page, and the click would seem to do nothing.
    if not request.htmx:
        query = f"?version={artifact.version}" if artifact.has_pending_revision else ""
        return redirect(f"{artifact.get_absolute_url()}{query}#cx-votes")
    context = {
        "artifact": artifact,
        "is_latest_text": form.cleaned_data["expected_version"] == artifact.version,
        "vote_problem": problem,
        **votes_panel(actor, artifact),
    }
    return render(request, "artifact/votes.html", context)


def votes_panel(actor: Actor, artifact: Artifact) -> dict[str, Any]:
    votes = _votes(artifact_id=artifact.id)
    current = {vote.principal_id: vote.value for vote in votes if vote.version == artifact.version}
    return {
        "votes": votes,
        "votes_for": sum(value > 0 for value in current.values()),
        "votes_against": sum(value < 0 for value in current.values()),
        "my_vote": current.get(actor.id, 0),
        "may_vote": actor.has_tier(artifact.workspace_id, Tier.CONTRIBUTOR) and not artifact.is_retired,
    }


@prepared
def _votes(*, artifact_id: str) -> QuerySet[Vote]:
    return Vote.objects.filter(artifact_id=artifact_id).select_related("principal").order_by("-version", "cast_at")
