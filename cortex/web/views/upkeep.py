"""What can be done to an artifact without moving it through the lifecycle."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from artifacts.actions import curate
from artifacts.actions.edit import restore_version, update_artifact
from artifacts.actions.verify import verify as record_verification
from artifacts.lifecycle import refusal, require_editor
from artifacts.steps.ownership import fit_owners
from cortex.accounts.models import Tier
from cortex.web.forms.base import VersionedForm, posted, render_form
from cortex.web.forms.upkeep import ReassignForm, VerifyForm
from cortex.web.request import PageRequest, open_artifact
from cortex.web.views.artifact import asked_version, version_url

TEMPLATE = "artifact/upkeep.html"


def verify(request: PageRequest, artifact_id: str) -> HttpResponse:
    artifact = open_artifact(request, artifact_id)
    request.actor.require_tier(artifact.workspace_id, Tier.MEMBER)
    version = asked_version(artifact, (posted(request) or request.GET).get("version", ""))
    form = VerifyForm(posted(request), initial={"version": version.number})
    if form.is_valid():
        with form.catching_refusals():
            record_verification(actor=request.actor, artifact_id=artifact.id, **form.cleaned_data)
            messages.success(request, f"Your finding on version {version.number} is recorded.")
            return redirect(version_url(artifact, version.number))
    label = f"Verify version {version.number}"
    effect = "Records whether you found the text below right or wrong. Readers see it; the status stays as it is."
    return render_form(request, TEMPLATE, form, artifact=artifact, version=version, label=label, effect=effect)


@require_POST
def pin(request: PageRequest, artifact_id: str, is_pinned: bool) -> HttpResponse:
    artifact = curate.set_pinned(actor=request.actor, artifact_id=artifact_id, is_pinned=is_pinned)
    messages.success(request, f"{artifact.key} is {'pinned' if is_pinned else 'no longer pinned'}.")
    return redirect(artifact)


def reassign(request: PageRequest, artifact_id: str) -> HttpResponse:
    actor, artifact = request.actor, open_artifact(request, artifact_id)
    is_steward = not refusal(actor.require_steward, artifact.workspace_id)
    if not is_steward:
        require_editor(actor, artifact)
    form = ReassignForm(posted(request), candidates=fit_owners(artifact))
    if form.is_valid():
        with form.catching_refusals():
            owner_id = form.cleaned_data["owner_id"]
            if is_steward:
                artifact = curate.reassign(actor=actor, artifact_id=artifact.id, owner_id=owner_id)
            else:
                artifact = update_artifact(actor=actor, artifact_id=artifact.id, owner_id=owner_id)
            messages.success(request, f"{artifact.owner.display_name} now owns {artifact.key}.")
            return redirect(artifact)
    effect = f"{artifact.owner.display_name} owns it now. The owner edits it and keeps it under review."
    return render_form(request, TEMPLATE, form, artifact=artifact, label="Reassign", effect=effect)


def restore(request: PageRequest, artifact_id: str) -> HttpResponse:
    artifact = open_artifact(request, artifact_id)
    require_editor(request.actor, artifact)
    version = asked_version(artifact, request.GET.get("version", ""))
    form = VersionedForm(posted(request), initial={"expected_version": artifact.version})
    if form.is_valid():
        with form.catching_refusals():
            restored = restore_version(
                actor=request.actor, artifact_id=artifact.id, version=version.number, **form.cleaned_data
            )
            messages.success(request, f"The text of version {version.number} is the latest.")
            return redirect(version_url(restored, restored.version))
    if form.has_conflict:
        form.expect(artifact.version)
    label = f"Restore version {version.number}"
    effect = f"The text below becomes a new version. Version {artifact.version} stays in the history."
    if artifact.accepted_version and artifact.accepted_version.sha256 != version.sha256:
        effect += " The accepted text stays in force until a steward accepts this one."
    return render_form(request, TEMPLATE, form, artifact=artifact, version=version, label=label, effect=effect)
