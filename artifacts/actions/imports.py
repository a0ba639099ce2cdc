"""Records that were decided elsewhere. Their status is taken from the source, and credited to nobody here."""

from collections.abc import Sequence
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

from django.db import transaction
from django.utils import timezone

from artifacts import limits
from artifacts.lifecycle import Who, require_editor, require_role
from artifacts.models import Artifact, Citation, Move, Status
from artifacts.steps.acceptance import record_acceptance
from artifacts.steps.derived import refresh_derived, refresh_search_entry
from artifacts.steps.files import bind_version
from artifacts.steps.flags import refresh_citation_flags, refresh_flags
from artifacts.steps.locking import lock_artifact, lock_artifact_and_supersession, store
from artifacts.steps.numbers import take_number
from artifacts.steps.ownership import is_unowned, require_fit_owner
from artifacts.steps.provenance import Origin, cite_origin
from artifacts.steps.supersession import require_no_cycle
from artifacts.steps.transitions import record_transition
from artifacts.steps.versions import add_version
from artifacts.text import ArtifactText
from cortex.accounts.actor import Actor
from cortex.accounts.models import Subcortex, Tier
from cortex.core.changes import UNSET, Unset, assign
from cortex.core.sensitivity import Sensitivity
from cortex.core.validation import clean_choice, clean_tags
from cortex.discussions.actions.threads import open_review_thread


def imported_text(title: str, body_md: str, summary_md: str = "") -> ArtifactText:
    """The minimum lengths don't apply: a record is taken as it was written."""
    return ArtifactText(
        title=limits.TITLE.at_least(1).clean("title", title),
        summary_md=limits.SUMMARY.clean("summary_md", summary_md),
        body_md=limits.BODY.at_least(0).clean("body_md", body_md),
    )


@transaction.atomic
def import_artifact(
    *,
    actor: Actor,
    id: str,
    subcortex: Subcortex,
    origin: Origin,
    text: ArtifactText,
    status: str,
    owner_id: str,
    type: str = Artifact.Type.ADR,
    dialect: str = Artifact.Dialect.GITHUB,
    sensitivity: str = Sensitivity.NORMAL,
    is_rejected: bool = False,
    number: int | None = None,
    tags: Sequence[str] = (),
    decided_on: date | None = None,
    review_by_date: date | None = None,
) -> Artifact:
    """The caller has found an active subcortex, and chooses the ID so that first versions can link to each other."""
    actor.require_tier(subcortex.workspace_id, Tier.MEMBER)
    actor.require_clearance_for(subcortex.workspace_id, sensitivity)
    if status not in (Status.DRAFT, Status.PROPOSED):
        actor.require_steward(subcortex.workspace_id)
    artifact = Artifact(
        id=id,
        workspace=subcortex.workspace,
        subcortex=subcortex,
        type=clean_choice("type", type, Artifact.Type).value,
        dialect=clean_choice("dialect", dialect, Artifact.Dialect).value,
        sensitivity=clean_choice("sensitivity", sensitivity, Sensitivity).value,
        tags=clean_tags(tags),
        decided_on=decided_on,
        review_by_date=review_by_date,
        owner_id=owner_id,
        created_by=actor.principal,
    )
    if not (actor.is_system and is_unowned(artifact)):
        require_fit_owner(artifact)
    at = artifact.created_at = _moment(artifact, decided_on)
    add_version(actor, artifact, text, note=origin.note, at=at)
    artifact.thread = open_review_thread(
        actor=actor, artifact_id=id, subcortex=subcortex, title=text.title, sensitivity=artifact.sensitivity
    )
    artifact.number = take_number(subcortex, artifact.type, number)
    _take_status(actor, artifact, origin, status, is_rejected=is_rejected, at=at)
    artifact.save(force_insert=True)
    bind_version(actor, artifact, artifact.latest_version)
    refresh_search_entry(artifact)
    record_transition(actor, artifact, Move.IMPORT, at=at, imported=True)
    return artifact


@transaction.atomic
def import_changes(
    *,
    actor: Actor,
    artifact_id: str,
    origin: Origin,
    trust_source: bool,
    text: ArtifactText | Unset = UNSET,
    tags: Sequence[str] | Unset = UNSET,
    decided_on: date | Unset | None = UNSET,
    review_by_date: date | Unset | None = UNSET,
) -> Artifact:
    """New text for an accepted record is a pending revision, unless the source is trusted."""
    artifact = lock_artifact(actor, artifact_id)
    if trust_source:
        require_role(actor, artifact, Who.STEWARD)
    else:
        require_editor(actor, artifact)
    changed = assign(
        artifact,
        tags=UNSET if tags is UNSET else clean_tags(tags),
        decided_on=decided_on,
        review_by_date=review_by_date,
    )
    if text is not UNSET and text != artifact.latest_version.text:
        add_version(actor, artifact, text, origin.note)
        changed.append("version")
    takes_effect = trust_source and text is not UNSET and artifact.canonical_version.text != text
    if takes_effect:
        _accept(actor, artifact, origin, artifact.moment)
    store(artifact)
    refresh_derived(artifact)
    if takes_effect or artifact.verification_id:
        refresh_flags(actor, artifact, imported=True)
    if changed:
        actor.record("artifact.updated", artifact, fields=changed, version=artifact.version, imported=True)
    if takes_effect or ("version" in changed and artifact.has_pending_revision):
        move = Move.IMPORT if takes_effect else Move.REVISE
        record_transition(actor, artifact, move, from_status=artifact.status, imported=True)
    return artifact


@transaction.atomic
def import_status(
    *,
    actor: Actor,
    artifact_id: str,
    origin: Origin,
    status: str,
    is_rejected: bool = False,
    successor_id: str | None = None,
    on: date | None = None,
) -> Artifact:
    """Go straight to the source's status. A successor may be missing, or no longer accepted."""
    artifact = lock_artifact_and_supersession(actor, artifact_id)
    actor.require_steward(artifact.workspace_id)
    successor = None
    if successor_id:
        successor = Artifact.objects.referenced(
            actor, successor_id, field="successor_id", workspace_id=artifact.workspace_id
        )
        require_no_cycle(artifact, successor, "successor_id", link="superseded_by_id", start=successor)
    # History never runs backwards, whatever dates the files give.
    at = max(_moment(artifact, on), artifact.transitions.latest("id").occurred_at, artifact.latest_version.created_at)
    from_status, artifact.superseded_by = artifact.status, successor
    _take_status(actor, artifact, origin, status, is_rejected=is_rejected, at=at)
    store(artifact)
    refresh_derived(artifact)
    record_transition(actor, artifact, Move.IMPORT, from_status=from_status, at=at, imported=True)
    refresh_flags(actor, artifact, imported=True)
    return artifact


def count_citations(*, workspace_id: str, artifacts: Sequence[Artifact]) -> None:
    """The last step of an import, when every record that a link leads to exists."""
    links = {(artifact.id, id) for artifact in artifacts for id in artifact.latest_version.linked_ids}
    targets = Artifact.objects.filter(workspace_id=workspace_id, id__in={target for _, target in links})
    known = set(targets.values_list("id", flat=True))
    citations = [Citation(source_id=id, target_id=target) for id, target in links if target in known and target != id]
    Citation.objects.bulk_create(citations, ignore_conflicts=True, batch_size=1000)
    refresh_citation_flags(Actor.system(), workspace_id, {row.source_id for row in citations}, imported=True)


def _take_status(
    actor: Actor, artifact: Artifact, origin: Origin, status: str, *, is_rejected: bool, at: datetime
) -> None:
    artifact.status = clean_choice("status", status, Status).value
    artifact.resolution = Artifact.Resolution.REJECTED if is_rejected else ""
    artifact.superseded_at = at if status == Status.SUPERSEDED else None
    if status == Status.ACCEPTED:
        _accept(actor, artifact, origin, at)
    elif status in (Status.DRAFT, Status.PROPOSED):
        artifact.acceptance = artifact.accepted_version = None


def _accept(actor: Actor, artifact: Artifact, origin: Origin, at: datetime) -> None:
    # The evidence stands at the record's date too, while `updated_at` still tells when the import ran.
    now, artifact.moment = artifact.moment, at
    cite_origin(actor, artifact, origin)
    artifact.moment = now
    record_acceptance(actor, artifact, by=None, at=at)


def _moment(artifact: Artifact, day: date | None) -> datetime:
    """Ten in the morning is on the same day for readers from ten hours behind to thirteen ahead."""
    now = timezone.now()
    return min(now, datetime.combine(day, time(10), ZoneInfo(artifact.workspace.time_zone))) if day else now
