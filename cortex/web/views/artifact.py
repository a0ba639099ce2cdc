from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from artifacts.actions.delete import require_deletable
from artifacts.actions.view import count_view
from artifacts.history import history_of
from artifacts.lifecycle import refusal, require_editor, require_move
from artifacts.models import Artifact, Move, Status, Version
from artifacts.selectors import evidence_of, numbered_version
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.core.errors import not_found
from cortex.web.forms.evidence import EvidenceForm
from cortex.web.offers import offers_for
from cortex.web.request import PageRequest, open_artifact


@require_safe
def read(request: PageRequest, artifact_id: str) -> HttpResponse:
    actor, artifact = request.actor, open_artifact(request, artifact_id)
    version = _asked_version(artifact, request.GET.get("version", ""))
    count_view(actor=actor, artifact=artifact)
    votes = list(artifact.votes.select_related("principal").order_by("cast_at"))
    offers = offers_for(actor, artifact)
    is_accepted_text = artifact.accepted_version is not None and artifact.accepted_version.sha256 == version.sha256
    context = {
        "artifact": artifact,
        "version": version,
        # By hash, because declining a revision brings the accepted text back under a new number.
        "is_in_force": artifact.status == Status.ACCEPTED and is_accepted_text,
        "is_latest_text": version.sha256 == artifact.latest_version.sha256,
        "evidence": evidence_of(actor, artifact),
        "evidence_form": EvidenceForm(),
        "votes": votes,
        "my_vote": next((v.value for v in votes if v.principal_id == actor.id and v.version == artifact.version), 0),
        "history": history_of(actor, artifact),
        "main_offers": [offer for offer in offers if offer.page.tone == "primary"],
        "other_offers": [offer for offer in offers if offer.page.tone != "primary"],
        "may": _permissions(actor, artifact),
        **_relatives(actor, artifact),
    }
    return render(request, "artifact/artifact.html", context)


def _asked_version(artifact: Artifact, number: str) -> Version:
    if not number:
        return artifact.canonical_version
    try:
        return numbered_version(artifact, int(number))
    except ValueError:
        raise not_found("version") from None


def _permissions(actor: Actor, artifact: Artifact) -> dict[str, bool]:
    return {
        "edit": not refusal(require_editor, actor, artifact),
        "revise": not refusal(require_move, actor, artifact, Move.REVISE),
        "delete": artifact.status == Status.DRAFT and not refusal(require_deletable, actor, artifact),
        "contribute": actor.has_tier(artifact.workspace_id, Tier.CONTRIBUTOR) and not artifact.is_retired,
    }


def _relatives(actor: Actor, artifact: Artifact) -> dict[str, Any]:
    return {
        "predecessors": artifact.predecessors.visible_to(actor).order_by("superseded_at", "id"),
        "intended_successors": artifact.intended_successors.visible_to(actor).filter(status=Status.PROPOSED),
    }
