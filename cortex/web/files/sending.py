"""Each upload is a plain form. A script sends the same one, to show progress, and is answered in JSON."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect

from artifacts.actions.evidence import add_evidence
from artifacts.references import Reference
from cortex.accounts.models import Tier
from cortex.assets.actions.store import add_version, require_keeper, store_asset
from cortex.assets.models import Asset
from cortex.core.errors import DomainError
from cortex.core.sensitivity import Sensitivity
from cortex.discussions.models import Thread
from cortex.web.files.markdown import markdown_for
from cortex.web.files.reading import open_asset
from cortex.web.files.receiving import is_from_script, received
from cortex.web.forms.base import ActionForm, posted, render_form
from cortex.web.request import PageRequest, open_artifact, open_workspace


class UploadForm(ActionForm):
    sensitivity = forms.CharField(required=False)
    note = forms.CharField(required=False)
    draft = forms.BooleanField(required=False)
    thread_id = forms.CharField(required=False)

    def show_refusal(self, error: DomainError) -> None:
        self.add_error(None, error.details[0].message if error.details else error.message)


def upload(request: PageRequest, slug: str) -> HttpResponse:
    actor, workspace = request.actor, open_workspace(request, slug)
    actor.require_tier(workspace.id, Tier.CONTRIBUTOR)
    form = UploadForm(posted(request))
    if form.is_valid():
        values = form.cleaned_data
        sensitivity = values["sensitivity"] or Sensitivity.NORMAL
        with form.catching_refusals():
            if values["thread_id"] and Thread.objects.fetch(actor, values["thread_id"]).is_sensitive:
                sensitivity = Sensitivity.SENSITIVE
            described = _for_draft(sensitivity) if values["draft"] else {"sensitivity": sensitivity}
            with received(request, **described) as file:
                asset, is_new = store_asset(actor=actor, workspace_id=workspace.id, **file)
            if values["draft"]:
                markdown = markdown_for(asset.current_version, file["description"].cleaned().file_name)
                return JsonResponse({"id": asset.id, "markdown": markdown})
            return _done(request, asset.get_absolute_url(), _outcome(asset, is_new, sensitivity))
    return _form_page(request, form, heading="Upload a file", may_mark=actor.is_cleared(workspace.id))


def new_version(request: PageRequest, asset_id: str) -> HttpResponse:
    asset = open_asset(request, asset_id)
    require_keeper(request.actor, asset)
    form = UploadForm(posted(request))
    if form.is_valid():
        with form.catching_refusals(), received(request, metadata=asset.current_version.metadata) as file:
            version = add_version(actor=request.actor, asset_id=asset.id, **file).current_version
            is_same = version.id == asset.current_version_id
            outcome = f"This is version {version.number}. Whatever uses an earlier one keeps it."
            return _done(request, asset.get_absolute_url(), "That is the current version." if is_same else outcome)
    return _form_page(request, form, heading="Upload a new version", subject=asset)


def as_evidence(request: PageRequest, artifact_id: str) -> HttpResponse:
    actor, artifact = request.actor, open_artifact(request, artifact_id)
    actor.require_tier(artifact.workspace_id, Tier.CONTRIBUTOR)
    form = UploadForm(posted(request))
    if form.is_valid():
        with form.catching_refusals(), received(request, **_for_draft(artifact.sensitivity)) as file:
            asset = store_asset(actor=actor, workspace_id=artifact.workspace_id, **file).asset
            reference = Reference.parse(asset.id, form.cleaned_data["note"])
            added = add_evidence(actor=actor, artifact_id=artifact.id, evidence_links=[reference])
            outcome = f"{asset.title} is {'now' if added else 'already'} evidence."
            return _done(request, artifact.get_absolute_url(), outcome)
    return _form_page(request, form, heading="Upload evidence", subject=artifact, has_note=True)


def _for_draft(sensitivity: str) -> dict[str, Any]:
    """Nothing uses it yet. Until something does, it is as guarded as the text that it is meant for."""
    return {"metadata": {"draft_upload": True}, "sensitivity": sensitivity, "sensitive_until_attached": True}


def _outcome(asset: Asset, is_new: bool, sensitivity: str) -> str:
    if is_new:
        return f"{asset.title} is uploaded."
    caveat = "" if asset.sensitivity == sensitivity else f" It stays {asset.sensitivity}."
    return f"The same file was here already, as {asset.title}.{caveat}"


def _done(request: PageRequest, location: str, outcome: str) -> HttpResponse:
    messages.success(request, outcome)
    return JsonResponse({"location": location}) if is_from_script(request) else redirect(location)


def _form_page(request: PageRequest, form: UploadForm, **context: Any) -> HttpResponse:
    if form.errors and is_from_script(request):
        error = " ".join(str(message) for errors in form.errors.values() for message in errors)
        return JsonResponse({"error": error}, status=form.http_status)
    return render_form(request, "files/upload.html", form, **context)
