"""`standing_at` selects artifacts by their past, and `rewind` puts the fetched rows back as they were."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.db.models import Case, DateTimeField, Exists, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.expressions import RawSQL
from django.db.models.functions import Coalesce, Greatest

from artifacts.models import Artifact, Move, Status, Transition, Verification, Version
from artifacts.past.moments import AsOf
from artifacts.selectors import Evidence, as_evidence
from cortex.accounts.actor import Actor
from cortex.accounts.models import Workspace
from cortex.core.errors import Code, DomainError
from cortex.core.prepared import prepared


def standing_at(actor: Actor, as_of: AsOf, rows: Any = None) -> Any:
    """The artifacts that existed then, with `then_…` expressions to filter and sort by. Apply `visible_to` too."""
    return standing(Artifact.objects.all() if rows is None else rows, instants_of(actor, as_of))


def instants_of(actor: Actor, as_of: AsOf) -> dict[str, datetime]:
    """`latest`, the last of the workspaces' moments, and each earlier one under its workspace's ID."""
    workspaces = Workspace.objects.all() if actor.is_system else [m.workspace for m in actor.memberships.values()]
    instants = {each.id: as_of.instant(each.time_zone) for each in workspaces}
    latest = max(instants.values(), default=as_of.instant("UTC"))
    return {id: instant for id, instant in instants.items() if instant < latest} | {"latest": latest}


def standing(rows: Any, instants: Mapping[str, Any]) -> Any:
    """`standing_at`, for instants that may be the placeholders of a prepared query."""
    cases = [When(workspace_id=id, then=instant) for id, instant in instants.items() if id != "latest"]
    then = Case(*cases, default=instants["latest"], output_field=DateTimeField())
    rows = rows.annotate(then=then).filter(created_at__lte=instants["latest"])
    moves = Transition.objects.filter(artifact=OuterRef("id"), occurred_at__lte=OuterRef("then")).order_by("-id")
    versions = Version.objects.filter(artifact=OuterRef("id"), created_at__lte=OuterRef("then")).order_by("-number")
    findings = Verification.objects.filter(artifact=OuterRef("id"), verified_at__lte=OuterRef("then"))
    text = Version.objects.filter(artifact=OuterRef("id"), number=OuterRef("then_number"))
    return (
        rows.filter(created_at__lte=then)
        .alias(then_number=Coalesce(_first(moves, "acceptance__version"), _first(versions, "number")))
        .annotate(
            then_transition_id=_first(moves, "id"),
            then_text_id=_first(text, "id"),
            then_latest_id=_first(versions, "id"),
            then_verification_id=_first(findings.order_by("-verified_at"), "id"),
        )
        .alias(then_updated_at=Greatest(_first(moves, "occurred_at"), _first(versions, "created_at")))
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
    version_ids = list({id for row in rows for id in (row.then_text_id, row.then_latest_id) if id})
    versions = {version.id: version for version in _versions(with_bodies, ids=version_ids)}
    finding_ids = [row.then_verification_id for row in rows if row.then_verification_id]
    findings = {finding.id: finding for finding in _findings(ids=finding_ids)}
    moves = {move.id: move for move in _moves(ids=[str(row.then_transition_id or 0) for row in rows])}
    predecessors = _predecessor_ids(rows)
    # A draft can be deleted between the queries.
    rows = [row for row in rows if row.then_transition_id in moves]
    for row in rows:
        move, text, latest = moves[row.then_transition_id], versions[row.then_text_id], versions[row.then_latest_id]
        row.status, row.resolution, row.acceptance = move.to_status, move.resolution, move.acceptance
        row.latest_version, row.accepted_version = latest, text if move.acceptance else None
        row.version, row.title, row.summary_md = latest.number, text.title, text.summary_md
        row.has_pending_revision = row.status == Status.ACCEPTED and text.sha256 != latest.sha256
        row.verification = findings.get(row.then_verification_id)
        row.updated_at = max(move.occurred_at, latest.created_at)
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
    found = defaultdict(list)
    for link in _supersessions(successor_ids=list(then)):
        moment = then[link.successor_id]
        if link.occurred_at <= moment and (link.ended_at is None or moment < link.ended_at):
            found[str(link.successor_id)].append(link.artifact_id)
    return found


@prepared
def _versions(with_bodies: bool, *, ids: list[str]) -> QuerySet[Version]:
    versions = Version.objects.filter(id__in=ids)
    return versions if with_bodies else versions.only("number", "title", "summary_md", "sha256", "created_at")


@prepared
def _findings(*, ids: list[str]) -> QuerySet[Verification]:
    return Verification.objects.filter(id__in=ids)


@prepared
def _moves(*, ids: list[str]) -> QuerySet[Transition]:
    numbers = RawSQL("SELECT unnest((SELECT %s::bigint[]))", [ids])
    return Transition.objects.filter(id__in=numbers).select_related("acceptance__accepted_by")


@prepared
def _supersessions(*, successor_ids: list[str]) -> QuerySet[Any]:
    later = Transition.objects.filter(artifact=OuterRef("artifact"), id__gt=OuterRef("id")).order_by("id")
    links = Transition.objects.filter(successor_id__in=successor_ids).annotate(ended_at=_first(later, "occurred_at"))
    return links.order_by("occurred_at", "artifact_id")


def _first(rows: QuerySet[Any], field: str) -> Subquery:
    return Subquery(rows.values(field)[:1])
