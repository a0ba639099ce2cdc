"""Everything that a steward weighs, and every way to decide, on one screen. Anyone who can read the text may look."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from artifacts.models import Artifact, Move, Version
from artifacts.selectors import citing_artifacts, evidence_of
from cortex.accounts.actor import Actor
from cortex.discussions.selectors import unresolved_comments
from cortex.web.comparison import Comparison, changes_since
from cortex.web.forms.base import posted, render_form
from cortex.web.forms.moves import DecisionForm
from cortex.web.offers import MOVES, awaits_decision, decisions_for
from cortex.web.request import PageRequest, open_artifact

ROWS_SHOWN = 20


def decide(request: PageRequest, artifact_id: str) -> HttpResponse:
    actor, artifact = request.actor, open_artifact(request, artifact_id)
    form = DecisionForm(posted(request), initial={"expected_version": artifact.version})
    if form.is_valid():
        with form.catching_refusals():
            messages.success(request, _carry_out(actor, artifact, form.cleaned_data))
            return redirect(artifact)
        artifact = open_artifact(request, artifact_id)
    missed = changes_since(artifact, form["expected_version"].value() if form.is_bound else request.GET.get("seen"))
    if form.is_bound:
        form.expect(artifact.version)
    predecessor = (
        artifact.will_supersede if artifact.will_supersede and actor.can_see(artifact.will_supersede) else None
    )
    baseline = _baseline(artifact, predecessor)
    view = request.GET.get("view")
    return render_form(
        request,
        "moves/decision.html",
        form,
        artifact=artifact,
        is_open=awaits_decision(artifact),
        missed=missed,
        comparison=Comparison(baseline, artifact.latest_version) if baseline else None,
        view=view if view in ("source", "whole") else "rendered",
        decisions=decisions_for(actor, artifact),
        evidence=evidence_of(actor, artifact),
        **_feedback(actor, artifact),
        **_consequences(actor, artifact, predecessor),
    )


def _carry_out(actor: Actor, artifact: Artifact, answers: dict[str, Any]) -> str:
    move: Move = answers["decision"]
    accepting = {"notes": answers["notes"], "expected_predecessor_id": answers["expected_predecessor"]}
    extras = accepting if move == Move.ACCEPT else {"reason": answers["notes"]}
    MOVES[move].action(actor=actor, artifact_id=artifact.id, expected_version=answers["expected_version"], **extras)
    return f"{artifact.key} {MOVES[move].done}."


def _baseline(artifact: Artifact, predecessor: Artifact | None) -> Version | None:
    """The text that this one would take the place of."""
    if artifact.has_pending_revision:
        return artifact.accepted_version
    return predecessor.canonical_version if predecessor else None


def _feedback(actor: Actor, artifact: Artifact) -> dict[str, Any]:
    votes = list(artifact.votes.select_related("principal").order_by("-version", "cast_at"))
    current = [vote.value for vote in votes if vote.version == artifact.version]
    comments = unresolved_comments(actor, artifact.thread_id)
    return {
        "votes": votes,
        "tally": {"for": current.count(1), "against": current.count(-1), "stale": len(votes) - len(current)},
        "comments": comments[:ROWS_SHOWN],
        "comment_count": comments.count(),
    }


def _consequences(actor: Actor, artifact: Artifact, predecessor: Artifact | None) -> dict[str, Any]:
    if not predecessor:
        return {}
    citing = citing_artifacts(actor, predecessor.id).exclude(id=artifact.id)
    return {"predecessor": predecessor, "citing": citing[:ROWS_SHOWN], "citing_count": citing.count()}
