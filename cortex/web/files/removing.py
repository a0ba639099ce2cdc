from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from artifacts.actions.redact import redact
from cortex.accounts.models import Tier
from cortex.assets.actions.collect import Reason, collect_garbage
from cortex.assets.actions.delete import delete_asset, set_trashed
from cortex.assets.repair import status_for
from cortex.web.files.listing import usage
from cortex.web.files.reading import open_asset
from cortex.web.files.uses import uses_of
from cortex.web.forms.base import ActionForm, TextArea, posted, render_form
from cortex.web.request import PageRequest, open_workspace

_WHY_KEPT = {
    Reason.HARD_REFERENCE: "Relied on by the canon",
    Reason.SOFT_REFERENCE: "Used in a discussion or elsewhere",
    Reason.EXTERNAL_ID: "Stored under a program’s own ID",
    Reason.DRAFT_UPLOAD: "Waiting in an unsaved text",
    Reason.RECENT: "Uploaded a short while ago",
}


class RedactionForm(ActionForm):
    reason = TextArea(rows=2, help_text="Kept for good, so don’t repeat the secret.")


class CollectionForm(ActionForm):
    plan = forms.CharField(widget=forms.HiddenInput, error_messages={"required": "Look at the dry run first."})


@require_POST
def trash(request: PageRequest, asset_id: str, trashed: bool) -> HttpResponse:
    asset = set_trashed(actor=request.actor, asset_id=asset_id, trashed=trashed)
    messages.success(request, f"{asset.title} is {'in the trash' if trashed else 'restored'}.")
    return redirect(asset)


def delete(request: PageRequest, asset_id: str) -> HttpResponse:
    actor, asset = request.actor, open_asset(request, asset_id)
    form = ActionForm(posted(request))
    if form.is_valid():
        with form.catching_refusals():
            delete_asset(actor=actor, asset_id=asset.id)
            messages.success(request, f"{asset.title} is deleted.")
            return redirect("files", actor.memberships[asset.workspace_id].workspace.slug)
    plan = delete_asset(actor=actor, asset_id=asset.id, dry_run=True)
    return render_form(request, "files/delete.html", form, asset=asset, plan=plan, uses=uses_of(actor, asset))


def erase(request: PageRequest, asset_id: str) -> HttpResponse:
    actor, asset = request.actor, open_asset(request, asset_id)
    actor.require_tier(asset.workspace_id, Tier.ADMIN)
    form = RedactionForm(posted(request))
    if form.is_valid():
        with form.catching_refusals():
            redact(actor=actor, subject_id=asset.id, reason=form.cleaned_data["reason"])
            messages.success(request, "The file is erased. If it held a credential, replace that as well.")
            return redirect("files", actor.memberships[asset.workspace_id].workspace.slug)
    return render_form(request, "files/redact.html", form, asset=asset, uses=uses_of(actor, asset))


def storage(request: PageRequest, slug: str) -> HttpResponse:
    """The store's health, and its collector. A real run goes ahead only while it would take what the dry run listed."""
    actor, workspace = request.actor, open_workspace(request, slug)
    actor.require_tier(workspace.id, Tier.ADMIN)
    form, dry_run, plan = CollectionForm(posted(request)), None, ""
    if form.is_bound or "dry_run" in request.GET:
        dry_run = collect_garbage(actor=actor, workspace_id=workspace.id)
        plan = ",".join(["plan", *(verdict.asset_id for verdict in dry_run.collected)])
    if form.is_valid():
        if form.cleaned_data["plan"] == plan:
            done = collect_garbage(actor=actor, workspace_id=workspace.id, dry_run=False)
            messages.success(request, f"Files deleted: {len(done.collected) + len(done.orphans)}.")
            return redirect(request.path)
        form.add_error(None, "The files have changed since that dry run, so nothing was deleted. Here is a new one.")
    context = {
        "usage": usage(workspace.id),
        "status": next(each for each in status_for(actor)["workspaces"] if each["workspace_id"] == workspace.id),
        "dry_run": dry_run,
        "plan": plan,
        "kept": {why: dry_run.counts[reason] for reason, why in _WHY_KEPT.items()} if dry_run else {},
    }
    return render_form(request, "files/storage.html", form, **context)
