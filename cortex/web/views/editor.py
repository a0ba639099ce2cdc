from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from artifacts.actions.create import create_artifact
from artifacts.actions.delete import delete_draft, require_deletable
from artifacts.actions.edit import update_artifact
from artifacts.actions.revisions import suggest_revision
from artifacts.lifecycle import require_editor, require_move
from artifacts.models import Artifact, Move, Status
from cortex.accounts.models import Tier
from cortex.web.forms.base import VersionedForm, posted, render_form
from cortex.web.forms.editor import CreateForm, EditForm, ReviseForm
from cortex.web.request import PageRequest, open_artifact, open_workspace

# These views check rights only before showing an empty form. Once it is sent, the action's refusal appears above
# what was typed, so that nothing is lost when someone retired the artifact in the meantime.


def create(request: PageRequest, slug: str) -> HttpResponse:
    actor, workspace = request.actor, open_workspace(request, slug)
    if request.method != "POST":
        actor.require_tier(workspace.id, Tier.MEMBER)
    predecessor = None
    if predecessor_id := request.GET.get("supersedes", "").replace("\0", ""):
        predecessor = Artifact.objects.filter(workspace=workspace).fetch(actor, predecessor_id)
    initial = _successor_of(predecessor) if predecessor else {}
    form = CreateForm(posted(request), actor=actor, workspace=workspace, initial=initial)
    if form.is_valid():
        status = Status.PROPOSED if "propose" in request.POST else Status.DRAFT
        with form.catching_refusals():
            artifact = create_artifact(actor=actor, workspace_id=workspace.id, status=status, **form.cleaned_data)
            messages.success(request, f"{artifact.key} is {'proposed' if status == Status.PROPOSED else 'saved'}.")
            return redirect(artifact)
    return render_form(request, "editor/create.html", form, predecessor=predecessor)


def edit(request: PageRequest, artifact_id: str) -> HttpResponse:
    artifact = open_artifact(request, artifact_id)
    if request.method != "POST":
        require_editor(request.actor, artifact)
    return _change(request, artifact, EditForm, update_artifact, "Edit")


def revise(request: PageRequest, artifact_id: str) -> HttpResponse:
    artifact = open_artifact(request, artifact_id)
    if request.method != "POST":
        require_move(request.actor, artifact, Move.REVISE)
    return _change(request, artifact, ReviseForm, suggest_revision, "Suggest a change to")


def delete(request: PageRequest, artifact_id: str) -> HttpResponse:
    artifact = open_artifact(request, artifact_id)
    require_deletable(request.actor, artifact)
    form = VersionedForm(posted(request), initial={"expected_version": artifact.version})
    if form.is_valid():
        with form.catching_refusals():
            delete_draft(actor=request.actor, artifact_id=artifact.id, **form.cleaned_data)
            messages.success(request, f"{artifact.key} is deleted.")
            return redirect("browse", artifact.workspace.slug)
    return render_form(request, "editor/delete.html", form, artifact=artifact)


def _change(
    request: PageRequest, artifact: Artifact, form_class: type[ReviseForm], action: Callable[..., Artifact], verb: str
) -> HttpResponse:
    initial = {
        **asdict(artifact.latest_version.text),
        "tags": artifact.tags,
        "sensitivity": artifact.sensitivity,
        "review_by_date": artifact.review_by_date,
        "expected_version": artifact.version,
    }
    form = form_class(posted(request), initial=initial)
    if form.is_valid():
        with form.catching_refusals():
            saved = action(actor=request.actor, artifact_id=artifact.id, **form.arguments())
            messages.success(request, f"{saved.key} is saved.")
            query = f"?version={saved.version}" if saved.has_pending_revision else ""
            return redirect(saved.get_absolute_url() + query)
    if form.has_conflict:
        form.expect(artifact.version)
    return render_form(request, "editor/edit.html", form, artifact=artifact, verb=verb)


def _successor_of(predecessor: Artifact) -> dict[str, Any]:
    return {
        **asdict(predecessor.canonical_version.text),
        "type": predecessor.type,
        "subcortex_id": predecessor.subcortex_id,
        "tags": predecessor.tags,
        "sensitivity": predecessor.sensitivity,
        "supersedes_id": predecessor.id,
    }
