from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from cortex.accounts.actions.subcortexes import create_subcortex, update_subcortex
from cortex.accounts.actions.workspaces import create_workspace, require_may_create_workspaces, update_workspace
from cortex.accounts.models import Subcortex
from cortex.web.forms.base import posted, render_form
from cortex.web.request import PageRequest, open_workspace
from cortex.web.settings.forms import NewWorkspaceForm, SubcortexForm, WorkspaceForm
from cortex.web.settings.guards import administer


def general(request: PageRequest, slug: str) -> HttpResponse:
    workspace = administer(request, slug)
    form = WorkspaceForm(posted(request), initial={name: getattr(workspace, name) for name in WorkspaceForm().fields})
    if form.is_valid():
        with form.catching_refusals():
            update_workspace(actor=request.actor, workspace_id=workspace.id, **form.cleaned_data)
            messages.success(request, "Saved.")
            return redirect("settings-workspace", slug)
    return render_form(request, "settings/form.html", form, heading="Workspace", submit="Save")


def create(request: PageRequest) -> HttpResponse:
    require_may_create_workspaces(request.actor)
    form = NewWorkspaceForm(posted(request))
    if form.is_valid():
        with form.catching_refusals():
            workspace = create_workspace(actor=request.actor, **form.cleaned_data)
            messages.success(request, f"You are the admin of {workspace}. Now invite your team.")
            return redirect("settings-invitations", workspace.slug)
    return render_form(request, "settings/form.html", form, heading="New workspace", submit="Create workspace")


@require_safe
def subcortexes(request: PageRequest, slug: str) -> HttpResponse:
    rows = Subcortex.objects.visible_to(request.actor).filter(workspace=open_workspace(request, slug))
    rows = rows.prefetch_related("stewards").order_by("status", "name")
    return render(request, "settings/subcortexes.html", {"rows": rows})


def add_subcortex(request: PageRequest, slug: str) -> HttpResponse:
    workspace = administer(request, slug)
    form = SubcortexForm(posted(request), workspace_id=workspace.id)
    if form.is_valid():
        with form.catching_refusals():
            create_subcortex(actor=request.actor, workspace_id=workspace.id, **form.cleaned_data)
            return redirect("settings-subcortexes", slug)
    return render_form(request, "settings/form.html", form, heading="New subcortex", submit="Create subcortex")


def edit_subcortex(request: PageRequest, slug: str, subcortex_id: str) -> HttpResponse:
    row = _subcortex(request, slug, subcortex_id)
    stewards = list(row.stewards.values_list("id", flat=True))
    initial = {"name": row.name, "description_md": row.description_md, "steward_ids": stewards}
    form = SubcortexForm(posted(request), workspace_id=row.workspace_id, initial=initial)
    del form.fields["slug"]
    if form.is_valid():
        with form.catching_refusals():
            update_subcortex(actor=request.actor, subcortex_id=row.id, **form.cleaned_data)
            messages.success(request, "Saved.")
            return redirect("settings-subcortexes", slug)
    return render_form(request, "settings/subcortex.html", form, heading=row.name, submit="Save", row=row)


@require_POST
def set_subcortex_status(request: PageRequest, slug: str, subcortex_id: str) -> HttpResponse:
    row = _subcortex(request, slug, subcortex_id)
    row = update_subcortex(actor=request.actor, subcortex_id=row.id, status=request.POST.get("status", ""))
    messages.success(request, f"{row} is {row.status}.")
    return redirect("settings-subcortexes", slug)


def _subcortex(request: PageRequest, slug: str, subcortex_id: str) -> Subcortex:
    row: Subcortex = Subcortex.objects.filter(workspace=administer(request, slug)).fetch(request.actor, subcortex_id)
    return row
