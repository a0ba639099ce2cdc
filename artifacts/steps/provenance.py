"""What an imported record brings: its status, its date, and as evidence the file that states them."""

from dataclasses import dataclass
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

from django.utils import timezone

from artifacts import limits
from artifacts.models import Artifact, EvidenceLink, Status
from artifacts.references import Reference
from artifacts.steps.evidence import add_links
from cortex.accounts.actor import Actor
from cortex.core.validation import clean_choice
from cortex.events.models import Event
from cortex.observations.actions import TITLE
from cortex.observations.models import Observation


@dataclass(frozen=True)
class Origin:
    file: str
    sha256: str
    stated_status: str | None

    @property
    def note(self) -> str:
        return f"Imported from {self.file[-(limits.VERSION_NOTE.maximum - 20) :]}"


def cite_origin(actor: Actor, artifact: Artifact, origin: Origin) -> None:
    observation, event = observe_origin(actor, artifact, origin)
    observation.save(force_insert=True)
    event.save(force_insert=True)
    add_links(actor, artifact, [Reference(EvidenceLink.Type.OBSERVATION, observation.id)], most=1)


def observe_origin(actor: Actor, artifact: Artifact, origin: Origin) -> tuple[Observation, Event]:
    facts = f"File:    {origin.file}\nStatus:  {origin.stated_status or 'none stated'}\nSHA-256: {origin.sha256}"
    observation = Observation(
        workspace_id=artifact.workspace_id,
        artifact_id=artifact.id,
        sensitivity=artifact.sensitivity,
        type=Observation.Type.DECISION,
        title=TITLE.clean("title", origin.note),
        # As a code block, a file's name is never read as Markdown.
        summary_md="This record was decided outside Cortex.\n\n" + "\n".join(f"    {x}" for x in facts.splitlines()),
        metadata={"file": origin.file, "sha256": origin.sha256, "source_status": origin.stated_status},
        created_by=actor.principal,
    )
    observation.render()
    return observation, actor.new_event(
        "observation.created", observation, observation_type=observation.type, imported=True
    )


def set_status(artifact: Artifact, status: str, *, is_rejected: bool, at: datetime) -> None:
    """The caller adds the acceptance that an accepted record needs."""
    artifact.status = clean_choice("status", status, Status).value
    artifact.resolution = Artifact.Resolution.REJECTED if is_rejected else ""
    artifact.superseded_at = at if status == Status.SUPERSEDED else None
    if status in (Status.DRAFT, Status.PROPOSED):
        artifact.acceptance = artifact.accepted_version = None


def moment_of(artifact: Artifact, day: date | None) -> datetime:
    """Ten in the morning is on the same day for readers from ten hours behind to thirteen ahead."""
    now = timezone.now()
    return min(now, datetime.combine(day, time(10), ZoneInfo(artifact.workspace.time_zone))) if day else now
