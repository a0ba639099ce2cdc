from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from artifacts.filters import ArtifactFilters
from artifacts.lifecycle import require_move
from artifacts.models import Artifact, Move, Status
from cortex.web.comparison import changes_since
from cortex.web.forms.base import posted, render_form
from cortex.web.offers import MOVES
from cortex.web.request import PageRequest, open_artifact

CANDIDATES_SHOWN = 10


def make(request: PageRequest, artifact_id: str, move: Move) -> HttpResponse:
    """Say what a move will do, then make it."""
    artifact, page = open_artifact(request, artifact_id), MOVES[move]
    if request.method != "POST":
        require_move(request.actor, artifact, move)
    form = page.form(posted(request), initial={"expected_version": artifact.version})
    if form.is_valid():
        with form.catching_refusals():
            page.action(actor=request.actor, artifact_id=artifact.id, **form.cleaned_data)
            messages.success(request, f"{artifact.key} {page.done}.")
            return redirect(artifact)
    missed = None
    if form.has_conflict:
        artifact = open_artifact(request, artifact_id)
        missed = changes_since(artifact, form["expected_version"].value())
        form.expect(artifact.version)
    grounds = _grounds(request, artifact, move)
    return render_form(request, page.template, form, artifact=artifact, move=page, missed=missed, **grounds)


def _grounds(request: PageRequest, artifact: Artifact, move: Move) -> dict[str, Any]:
    """What a person needs to see in order to make this move."""
    if move == Move.SUPERSEDE:
        rows = Artifact.objects.filter(workspace=artifact.workspace, status=Status.ACCEPTED).exclude(id=artifact.id)
        filters = ArtifactFilters({"q": request.GET.get("q", "")}, actor=request.actor, rows=rows)
        return {"candidates": filters.page(limit=CANDIDATES_SHOWN)}
    return {}
