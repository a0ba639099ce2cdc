from collections.abc import Callable
from dataclasses import asdict

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from artifacts import limits
from artifacts.actions.create import create_artifact
from artifacts.actions.delete import delete_draft, require_deletable
from artifacts.actions.merge import merge_edit
from artifacts.actions.revisions import suggest_revision
from artifacts.lifecycle import require_editor, require_move
from artifacts.models import Artifact, Move, Status
from artifacts.selectors import evidence_of
from cortex.accounts.models import Tier
from cortex.core.diff import source_diff
from cortex.web.forms.base import VersionedForm, posted, render_form
from cortex.web.forms.editor import CreateForm, EditForm, ReviseForm
from cortex.web.request import PageRequest, open_artifact, open_workspace
from cortex.web.views.editor_page import EditorPage
from cortex.web.views.editor_start import starters, starting_point

# These views check rights only before showing an empty form. Once it is sent, the action's refusal appears above
# what was typed, so that nothing is lost when someone retired the artifact in the meantime.


def create(request: PageRequest, slug: str) -> HttpResponse:
    actor, workspace = request.actor, open_workspace(request, slug)
    if request.method != "POST":
        actor.require_tier(workspace.id, Tier.MEMBER)
    form = CreateForm(posted(request), actor=actor, workspace=workspace, initial=starting_point(request, workspace))
    page = EditorPage(request, form, workspace.id)
    if page.take_step() and form.is_valid():
        status = Status.PROPOSED if "propose" in request.POST else Status.DRAFT
        with form.catching_refusals():
            artifact = create_artifact(actor=actor, workspace_id=workspace.id, status=status, **form.arguments())
            messages.success(request, f"{artifact.key} is {'proposed' if status == Status.PROPOSED else 'saved'}.")
            return redirect(artifact)
    return page.render("editor/create.html", starters=starters())


def edit(request: PageRequest, artifact_id: str) -> HttpResponse:
    artifact = open_artifact(request, artifact_id)
    if request.method != "POST":
        require_editor(request.actor, artifact)
    return _change(request, artifact, EditForm, merge_edit, "Edit")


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
        "dialect": artifact.dialect,
        "sensitivity": artifact.sensitivity,
        "review_by_date": artifact.review_by_date,
        "supersedes_id": artifact.will_supersede_id,
        "evidence": {
            e.link.ref: e.note
            for e in evidence_of(request.actor, artifact)
            if not (e.is_restricted or e.is_deleted or e.link.from_check_id)
        },
        "expected_version": artifact.version,
    }
    form = form_class(posted(request), initial=initial)
    if artifact.acceptance_id:
        form.fields.pop("supersedes_id", None)
    page = EditorPage(request, form, artifact.workspace_id, artifact.id)
    if page.take_step() and form.is_valid():
        with form.catching_refusals():
            saved = action(actor=request.actor, artifact_id=artifact.id, **form.arguments())
            messages.success(request, f"{saved.key} is saved.")
            query = f"?version={saved.version}" if saved.has_pending_revision else ""
            return redirect(saved.get_absolute_url() + query)
    if not form.has_conflict:
        return page.render("editor/edit.html", artifact=artifact, verb=verb)
    artifact = open_artifact(request, artifact.id)  # The other save may have come while ours waited for the lock.
    theirs = _as_one_text(**asdict(artifact.latest_version.text))
    mine = _as_one_text(*(form.cleaned_data[name] for name in ("title", "summary_md", "body_md")))
    form.expect(artifact.version)
    conflict = {"theirs": theirs, "hunks": source_diff(theirs, mine) if theirs != mine else []}
    return page.render("editor/edit.html", artifact=artifact, verb=verb, conflict=conflict)


def _as_one_text(title: str, summary_md: str, body_md: str) -> str:
    text = "\n\n".join(part for part in (title, summary_md, body_md[: 2 * limits.BODY.maximum]) if part)
    return text.replace("\r\n", "\n")
