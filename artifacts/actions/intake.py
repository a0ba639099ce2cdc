"""New artifacts from an import. Each is checked and built alone, and many are saved together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db import transaction

from artifacts.models import Acceptance, Artifact, EvidenceLink, Move, Status, Transition, Version
from artifacts.references import Reference
from artifacts.steps.acceptance import hold_files, new_acceptance
from artifacts.steps.derived import refresh_search_entries
from artifacts.steps.evidence import new_link, require_few_links
from artifacts.steps.files import bind_links, bind_version, files_used
from artifacts.steps.numbers import take_numbers
from artifacts.steps.ownership import is_unowned, require_fit_owner
from artifacts.steps.provenance import Origin, moment_of, observe_origin, set_status
from artifacts.steps.transitions import new_transition
from artifacts.steps.versions import make_latest, new_version
from artifacts.text import ArtifactText
from cortex.accounts.actor import Actor
from cortex.accounts.models import Subcortex, Tier
from cortex.assets.addresses import require_few_files
from cortex.core.sensitivity import Sensitivity
from cortex.core.validation import clean_choice, clean_tags
from cortex.discussions.actions.threads import new_review_thread
from cortex.discussions.models import Thread
from cortex.events.models import Event
from cortex.observations.models import Observation


@dataclass
class Arrival:
    """The unsaved rows of one artifact."""

    artifact: Artifact
    wanted_number: int | None
    observations: list[Observation]
    links: list[EvidenceLink]
    transition: Transition
    events: list[Event]


def require_may_import(actor: Actor, workspace_id: str, status: str, sensitivity: str) -> None:
    actor.require_tier(workspace_id, Tier.MEMBER)
    actor.require_clearance_for(workspace_id, sensitivity)
    if status not in (Status.DRAFT, Status.PROPOSED):
        actor.require_steward(workspace_id)


def require_fit_import_owner(actor: Actor, artifact: Artifact) -> None:
    if not (actor.is_system and is_unowned(artifact)):
        require_fit_owner(artifact)


def prepare_arrival(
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
    evidence_asset_ids: Sequence[str] = (),
) -> Arrival:
    """The caller has found an active subcortex, and chooses the ID so that first versions can link to each other."""
    require_may_import(actor, subcortex.workspace_id, status, sensitivity)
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
    # All of it stands at the record's date, while `updated_at` still tells when the import ran.
    at = artifact.created_at = moment_of(artifact, decided_on)
    make_latest(artifact, new_version(actor, artifact, text, origin.note, at))
    require_few_files(files_used(artifact, artifact.latest_version))
    artifact.thread = new_review_thread(
        actor=actor, artifact_id=id, subcortex=subcortex, title=text.title, sensitivity=artifact.sensitivity
    )
    set_status(artifact, status, is_rejected=is_rejected, at=at)

    references = [Reference(EvidenceLink.Type.ASSET, id) for id in dict.fromkeys(evidence_asset_ids)]
    observations, events = [], []
    if status == Status.ACCEPTED:
        observation, event = observe_origin(actor, artifact, origin)
        observations, events = [observation], [event]
        references.append(Reference(EvidenceLink.Type.OBSERVATION, observation.id))
    require_few_links(len(references))
    links = [new_link(actor, artifact, reference, at) for reference in references]
    if status == Status.ACCEPTED:
        new_acceptance(artifact, links, votes=[], by=None, at=at)
    transition, event = new_transition(actor, artifact, Move.IMPORT, at=at, imported=True)
    return Arrival(artifact, number, observations, links, transition, [*events, event])


@transaction.atomic
def save_arrivals(*, actor: Actor, arrivals: Sequence[Arrival]) -> None:
    """Unless they use files, this takes as many queries for hundreds as for one."""
    artifacts = [arrival.artifact for arrival in arrivals]
    for artifact in {(each.workspace_id, each.owner_id, each.sensitivity): each for each in artifacts}.values():
        require_fit_import_owner(actor, artifact)
    _number(arrivals)
    Thread.objects.bulk_create(artifact.thread for artifact in artifacts)
    Version.objects.bulk_create(artifact.latest_version for artifact in artifacts)
    Acceptance.objects.bulk_create(artifact.acceptance for artifact in artifacts if artifact.acceptance)
    Artifact.objects.bulk_create(artifacts)
    for arrival in arrivals:
        _bind_files(actor, arrival)
    Observation.objects.bulk_create(row for arrival in arrivals for row in arrival.observations)
    EvidenceLink.objects.bulk_create(row for arrival in arrivals for row in arrival.links)
    Transition.objects.bulk_create(arrival.transition for arrival in arrivals)
    Event.objects.bulk_create(row for arrival in arrivals for row in arrival.events)
    refresh_search_entries(artifacts)


def _number(arrivals: Sequence[Arrival]) -> None:
    sequences = defaultdict(list)
    for arrival in arrivals:
        sequences[arrival.artifact.subcortex, arrival.artifact.type].append(arrival)
    for (subcortex, type), group in sequences.items():
        numbers = take_numbers(subcortex, type, [arrival.wanted_number for arrival in group])
        for arrival, number in zip(group, numbers, strict=True):
            arrival.artifact.number = number


def _bind_files(actor: Actor, arrival: Arrival) -> None:
    artifact = arrival.artifact
    bind_version(actor, artifact, artifact.latest_version)
    if cited := [link for link in arrival.links if link.type == EvidenceLink.Type.ASSET]:
        bind_links(actor, artifact, cited, pins={})
        if artifact.acceptance:
            hold_files(actor, artifact, artifact.acceptance, cited)
