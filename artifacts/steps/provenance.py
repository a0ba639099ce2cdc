"""The evidence for an imported acceptance: the file that states it."""

from dataclasses import dataclass

from artifacts import limits
from artifacts.models import Artifact, EvidenceLink
from artifacts.references import Reference
from artifacts.steps.evidence import add_links
from cortex.accounts.actor import Actor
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
    observation.save(force_insert=True)
    actor.record("observation.created", observation, observation_type=observation.type, imported=True)
    add_links(actor, artifact, [Reference(EvidenceLink.Type.OBSERVATION, observation.id)], most=1)
