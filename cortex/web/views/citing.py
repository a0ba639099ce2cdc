"""Turning a thread, comment or observation into evidence."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from artifacts.actions.evidence import add_evidence
from artifacts.citing import cited_by, could_cite
from artifacts.references import Reference
from cortex.accounts.content import Content
from cortex.accounts.models import Tier
from cortex.web.request import PageRequest, open_artifact

MAX_LISTED = 50


def citations(request: PageRequest, row: Content) -> dict[str, Any]:
    """The context of discussion/citations.html."""
    actor, words = request.actor, request.GET.get("q", "")
    may_cite = actor.has_tier(row.workspace_id, Tier.CONTRIBUTOR)
    citing = list(cited_by(actor, row.pk)[: MAX_LISTED + 1])
    return {
        "ref": row.pk,
        "citing": citing[:MAX_LISTED],
        "has_more": len(citing) > MAX_LISTED,
        "may_cite": may_cite,
        "words": words,
        "offered": could_cite(actor, row.workspace_id, row.pk, words) if may_cite else [],
    }


@require_POST
def cite(request: PageRequest, artifact_id: str) -> HttpResponse:
    artifact = open_artifact(request, artifact_id)
    reference = Reference.parse(request.POST.get("ref", ""))
    added = add_evidence(actor=request.actor, artifact_id=artifact.id, evidence_links=[reference])
    messages.success(request, f"The {reference.type} is {'now' if added else 'already'} evidence for {artifact.key}.")
    return redirect(artifact)
