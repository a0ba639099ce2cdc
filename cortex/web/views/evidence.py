from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from artifacts.actions.evidence import add_evidence, remove_evidence
from artifacts.candidates import evidence_candidates
from cortex.web.forms.base import posted, render_form
from cortex.web.forms.evidence import EvidenceForm, is_reference
from cortex.web.request import PageRequest, open_artifact


def add(request: PageRequest, artifact_id: str) -> HttpResponse:
    artifact = open_artifact(request, artifact_id)
    form = EvidenceForm(posted(request))
    if request.POST.get("step") != "find" and form.is_valid():
        reference = form.reference(site=request.build_absolute_uri("/"))
        with form.catching_refusals():
            added = add_evidence(actor=request.actor, artifact_id=artifact.id, evidence_links=[reference])
            messages.success(request, "The evidence is added." if added else "That was evidence already.")
            return redirect(artifact)
    text = request.POST.get("ref", "").strip()
    is_search = text and not is_reference(text)
    found = evidence_candidates(request.actor, artifact.workspace_id, text, but=artifact.id) if is_search else None
    if request.htmx:
        return render(request, "editor/evidence_found.html", {"evidence_found": found})
    return render_form(request, "artifact/add_evidence.html", form, artifact=artifact, evidence_found=found)


@require_POST
def remove(request: PageRequest, artifact_id: str, link_id: str) -> HttpResponse:
    artifact = open_artifact(request, artifact_id)
    remove_evidence(actor=request.actor, artifact_id=artifact.id, link_id=link_id)
    messages.success(request, "The evidence is removed. The history keeps a record of it.")
    return redirect(artifact)
