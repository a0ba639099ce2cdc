"""`standing_at` selects artifacts by their past, and `rewind` puts the fetched rows back as they were."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.db.models import Case, DateTimeField, Exists, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Coalesce, Greatest

from artifacts.models import Artifact, Move, Status, Transition, Verification, Version
from artifacts.past.moments import AsOf
from artifacts.selectors import Evidence, as_evidence
from cortex.accounts.actor import Actor
from cortex.accounts.models import Workspace
from cortex.core.errors import Code, DomainError


def standing_at(actor: Actor, as_of: AsOf, rows: Any = None) -> Any:
    """The artifacts that existed then, with `then_…` expressions to filter and sort by. Apply `visible_to` too."""
    rows = (Artifact.objects.all() if rows is None else rows).annotate(then=_instant(actor, as_of))
    moves = Transition.objects.filter(artifact=OuterRef("id"), occurred_at__lte=OuterRef("then")).order_by("-id")
    versions = Version.objects.filter(artifact=OuterRef("id"), created_at__lte=OuterRef("then")).order_by("-number")
    findings = Verification.objects.filter(artifact=OuterRef("id"), verified_at__lte=OuterRef("then"))
    text = Version.objects.filter(artifact=OuterRef("id"), number=OuterRef("then_number"))
    return (
        rows.filter(created_at__lte=_instant(actor, as_of))
        .alias(then_number=Coalesce(_first(moves, "acceptance__version"), _first(versions, "number")))
        .annotate(
            then_transition_id=_first(moves, "id"),
            then_text_id=_first(text, "id"),
            then_latest_id=_first(versions, "id"),
            then_verification_id=_first(findings.order_by("-verified_at"), "id"),
            then_updated_at=Greatest(_first(moves, "occurred_at"), _first(versions, "created_at")),
        )
        .alias(then_status=_first(moves, "to_status"), then_title=_first(text, "title"))
        .alias(then_sha256=_first(versions, "sha256"))
        .alias(then_has_revision=Q(then_status=Status.ACCEPTED) & Exists(text.exclude(sha256=OuterRef("then_sha256"))))
    )


def artifact_at(actor: Actor, artifact_id: str, as_of: AsOf, rows: Any = None) -> Artifact:
    today = Artifact.objects.fetch(actor, artifact_id)
    found = rewind(list(standing_at(actor, as_of, rows).filter(id=today.id)), with_bodies=True)
    if not found:
        raise DomainError(Code.RESOURCE_NOT_FOUND, f"{today.key} didn't exist yet at that time.", field="as_of")
    return found[0]


def rewind(rows: Sequence[Any], *, with_bodies: bool = False) -> list[Artifact]:
    """Change rows of `standing_at` in memory, in at most four queries. They are for reading: never save one.

    `canonical_version` becomes the text in force then, and gives the row its title and summary.
    """
    texts = Version.objects.all() if with_bodies else Version.objects.defer("body_md", "body_html")
    versions = texts.in_bulk({id for row in rows for id in (row.then_text_id, row.then_latest_id)})
    findings = Verification.objects.in_bulk({row.then_verification_id for row in rows} - {None})
    history = Transition.objects.select_related("acceptance__accepted_by")
    moves = history.in_bulk([row.then_transition_id for row in rows])
    predecessors = _predecessor_ids(rows)
    # A draft can be deleted between the queries.
    rows = [row for row in rows if row.then_transition_id in moves]
    for row in rows:
        move, text, latest = moves[row.then_transition_id], versions[row.then_text_id], versions[row.then_latest_id]
        row.status, row.resolution, row.acceptance = move.to_status, move.resolution, move.acceptance
        row.latest_version, row.accepted_version = latest, text if move.acceptance else None
        row.version, row.title, row.summary_md = latest.number, text.title, text.summary_md
        row.has_pending_revision = row.status == Status.ACCEPTED and text.sha256 != latest.sha256
        row.verification, row.updated_at = findings.get(row.then_verification_id), row.then_updated_at
        row.superseded_by_id, row.predecessor_ids, row.will_supersede = move.successor_id, predecessors[row.id], None
        row.superseded_at = move.occurred_at if row.status == Status.SUPERSEDED else None
        if move.acceptance is None and move.move != Move.IMPORT:
            row.decided_on = None
        if row.last_reviewed_at and row.last_reviewed_at > row.then:
            row.last_reviewed_at = row.last_reviewed_by = None
    return list(rows)


def evidence_at(actor: Actor, artifact: Any) -> list[Evidence]:
    """For an artifact that was rewound."""
    added = artifact.evidence.filter(added_at__lte=artifact.then).order_by("added_at", "id")
    links = list(added.exclude(removed_at__lte=artifact.then))
    return as_evidence(actor, artifact, links)


def _predecessor_ids(rows: Sequence[Any]) -> dict[str, list[str]]:
    then = {row.id: row.then for row in rows}
    later = Transition.objects.filter(artifact=OuterRef("artifact"), id__gt=OuterRef("id")).order_by("id")
    links = Transition.objects.filter(successor__in=list(then)).annotate(ended_at=_first(later, "occurred_at"))
    found = defaultdict(list)
    for link in links.order_by("occurred_at", "artifact_id"):
        moment = then[link.successor_id]
        if link.occurred_at <= moment and (link.ended_at is None or moment < link.ended_at):
            found[str(link.successor_id)].append(link.artifact_id)
    return found


def _instant(actor: Actor, as_of: AsOf) -> Case:
    workspaces = Workspace.objects.all() if actor.is_system else [m.workspace for m in actor.memberships.values()]
    cases = [When(workspace_id=each.id, then=Value(as_of.instant(each.time_zone))) for each in workspaces]
    return Case(*cases, default=Value(as_of.instant("UTC")), output_field=DateTimeField())


def _first(rows: QuerySet[Any], field: str) -> Subquery:
    return Subquery(rows.values(field)[:1])
