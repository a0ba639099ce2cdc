from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from artifacts.actions.delete import require_deletable
from artifacts.actions.view import count_view, note_reading
from artifacts.chains import final_successors
from artifacts.health.checks import checks_of
from artifacts.health.reasons import explain, with_health
from artifacts.lifecycle import Who, refusal, require_editor, require_move, require_role
from artifacts.lineage import lineage_of
from artifacts.models import Artifact, Check, Citation, EvidenceLink, Move, Status, Version
from artifacts.references import Reference
from artifacts.selectors import as_evidence, citing_artifacts, evidence_of, numbered_version
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.accounts.prepared import prepared_for
from cortex.accounts.visibility import ContentQuerySet
from cortex.core.errors import not_found
from cortex.core.markdown import Heading, outline, without_leading_title
from cortex.web.discussion import review_of
from cortex.web.forms.evidence import EvidenceForm
from cortex.web.graph import lay_out
from cortex.web.offers import offers_for
from cortex.web.request import PageRequest, open_artifact, page_rows
from cortex.web.views import past
from cortex.web.views.votes import votes_panel

BACKLINKS_SHOWN = 8
RELATIVES_NAMED = 5
HEADINGS_LISTED = 100
BLANK_EVIDENCE_FORM = EvidenceForm()  # One for all pages, so that its fields are rendered once.


@require_safe
def read(request: PageRequest, artifact_id: str) -> HttpResponse:
    actor = request.actor
    artifact: Any = open_artifact(request, artifact_id, _rows)
    if request.GET.get("as_of"):
        return past.read(request, artifact)
    version = asked_version(artifact, request.GET.get("version", ""))
    count_view(actor=actor, artifact=artifact)
    offers = offers_for(actor, artifact)
    is_accepted_text = artifact.accepted_version is not None and artifact.accepted_version.sha256 == version.sha256
    context = {
        "artifact": artifact,
        "version": version,
        "discussion": review_of(actor, artifact, version),
        # By hash, because declining a revision brings the accepted text back under a new number.
        "is_in_force": artifact.status == Status.ACCEPTED and is_accepted_text,
        "is_latest_text": version.sha256 == artifact.latest_version.sha256,
        "evidence": evidence_of(actor, artifact),
        "checks": checks_of(artifact) if artifact.has_checks else [],
        "reasons": explain(actor, [artifact])[artifact.id],
        "evidence_form": BLANK_EVIDENCE_FORM,
        "contents": _contents(version),
        "last_read": note_reading(actor=actor, artifact=artifact, version=version.number),
        "is_review_due": _is_review_due(artifact),
        "main_offers": [offer for offer in offers if offer.page.tone == "primary"],
        "other_offers": [offer for offer in offers if offer.page.tone != "primary"],
        "may": _permissions(actor, artifact),
        **votes_panel(actor, artifact),
        **_verification(actor, artifact, version),
        **_relatives(actor, artifact),
    }
    return render(request, "artifact/artifact.html", context)


def _rows(actor: Actor) -> ContentQuerySet[Any]:
    rows = page_rows(actor).select_related("last_reviewed_by", "superseded_by", "will_supersede")
    rows = rows.defer("latest_version__body_md", "accepted_version__body_md")
    this = OuterRef("id")
    # Most have none of these, and asking here is far cheaper than a query for each.
    rows = rows.annotate(
        has_checks=Exists(Check.objects.filter(artifact=this)),
        has_predecessors=Exists(Artifact.objects.filter(superseded_by=this)),
        has_intended_successors=Exists(Artifact.objects.filter(will_supersede=this)),
        has_backlinks=Exists(Citation.objects.filter(target=this)),
    )
    return with_health(rows, actor)


def version_url(artifact: Artifact, number: int) -> str:
    query = "" if number == artifact.canonical_version.number else f"?version={number}"
    return artifact.get_absolute_url() + query


def asked_version(artifact: Artifact, number: str) -> Version:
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
        "retire_checks": not refusal(require_role, actor, artifact, Who.OWNER | Who.STEWARD),
        "curate": not refusal(actor.require_steward, artifact.workspace_id),
        "contribute": actor.has_tier(artifact.workspace_id, Tier.CONTRIBUTOR) and not artifact.is_retired,
    }


def _contents(version: Version) -> tuple[tuple[Heading, bool], ...]:
    """The top two levels of headings, each with whether it is of the second. A short text needs none."""
    headings = outline(without_leading_title(version.body_html, version.title))
    levels = sorted({heading.level for heading in headings})[:2]
    listed = [(heading, heading.level != levels[0]) for heading in headings if heading.level in levels]
    return tuple(listed[:HEADINGS_LISTED]) if len(listed) > 2 else ()


def _is_review_due(artifact: Artifact) -> bool:
    due = artifact.review_by_date
    return artifact.status == Status.ACCEPTED and due is not None and due < artifact.workspace.today()


def _verification(actor: Actor, artifact: Artifact, version: Version) -> dict[str, Any]:
    """The last finding on the version shown, or else on any: one about a revision mustn't hide one about this text."""
    if not artifact.verification_id:
        return {}
    findings = artifact.verifications.select_related("verified_by").alias(is_shown=Q(version=version.number))
    finding = findings.latest("is_shown", "verified_at")
    reference = Reference.parse(finding.evidence_link)
    [evidence] = as_evidence(actor, artifact, [EvidenceLink(type=reference.type, ref=reference.ref)])
    return {"verification": finding, "verification_evidence": evidence}


def _relatives(actor: Actor, artifact: Any) -> dict[str, Any]:
    predecessors = _predecessors(actor, id=artifact.id) if artifact.has_predecessors else []
    backlinks = _backlinks(actor, id=artifact.id) if artifact.has_backlinks else []
    return {
        "predecessors": predecessors,
        "intended_successors": _proposed_successors(actor, id=artifact.id) if artifact.has_intended_successors else [],
        "final_successor": final_successors(actor, [artifact]).get(artifact.id),
        "graph": lay_out(lineage_of(actor, artifact)) if predecessors or artifact.superseded_by_id else None,
        "backlinks": backlinks[:BACKLINKS_SHOWN],
        "has_more_backlinks": len(backlinks) > BACKLINKS_SHOWN,
    }


@prepared_for
def _predecessors(actor: Actor, *, id: str) -> QuerySet[Artifact]:
    return Artifact.objects.visible_to(actor).filter(superseded_by=id).order_by("superseded_at", "id")[:RELATIVES_NAMED]


@prepared_for
def _proposed_successors(actor: Actor, *, id: str) -> QuerySet[Artifact]:
    rows = Artifact.objects.visible_to(actor).filter(will_supersede=id, status=Status.PROPOSED)
    return rows.order_by("id")[:RELATIVES_NAMED]


@prepared_for
def _backlinks(actor: Actor, *, id: str) -> QuerySet[Artifact]:
    return citing_artifacts(actor, id)[: BACKLINKS_SHOWN + 1]
