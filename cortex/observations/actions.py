from collections.abc import Mapping, Sequence
from typing import Any

from django.db import transaction

from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.accounts.selectors import referenced_workspace
from cortex.assets.addresses import versions_shown
from cortex.assets.bindings import Place, bind, bind_html, usable_version
from cortex.assets.limits import MAX_FILES_PER_TURN
from cortex.assets.models import Binding
from cortex.core.errors import invalid, within
from cortex.core.sensitivity import Sensitivity
from cortex.core.validation import Text, clean_choice, clean_metadata, clean_tags
from cortex.observations.models import Observation

TITLE = Text(5, 300)
SUMMARY = Text(10, 10_000, multiline=True)
MAX_BATCH = 100


@transaction.atomic
def create_observation(
    *,
    actor: Actor,
    workspace_id: str,
    type: str,
    title: str,
    summary_md: str,
    sensitivity: str = Sensitivity.NORMAL,
    tags: Sequence[str] = (),
    metadata: dict[str, Any] | None = None,
    asset_ids: Sequence[str] = (),
    artifact_id: str = "",
) -> Observation:
    workspace = referenced_workspace(actor, workspace_id)
    actor.require_tier(workspace.id, Tier.CONTRIBUTOR)
    actor.require_clearance_for(workspace.id, sensitivity)
    if len(asset_ids) > MAX_FILES_PER_TURN:
        raise invalid("asset_ids", f"Attach at most {MAX_FILES_PER_TURN} files.", "max_length")
    observation = Observation(
        workspace=workspace,
        artifact_id=artifact_id,
        type=clean_choice("type", type, Observation.Type),
        title=TITLE.clean("title", title),
        summary_md=SUMMARY.clean("summary_md", summary_md),
        sensitivity=clean_choice("sensitivity", sensitivity, Sensitivity),
        tags=clean_tags(tags),
        metadata=clean_metadata(metadata or {}),
        created_by=actor.principal,
    )
    observation.render()
    observation.save()
    place = Place.of(observation, Binding.Domain.OBSERVATION)
    files = [usable_version(actor, workspace.id, id, field="asset_ids") for id in dict.fromkeys(asset_ids)]
    bind(actor, place, files)
    bind_html(actor, place, observation.summary_html, "summary_md")
    if not files and not versions_shown(observation.summary_html):
        observation.bound_asset_ids = []
    actor.record("observation.created", observation, observation_type=observation.type)
    return observation


@transaction.atomic
def create_observations(*, actor: Actor, observations: Sequence[Mapping[str, Any]]) -> list[Observation]:
    """Store all of them, or none."""
    if not 1 <= len(observations) <= MAX_BATCH:
        raise invalid("observations", f"Send 1 to {MAX_BATCH} observations.")
    created = []
    for index, fields in enumerate(observations):
        with within(f"observations[{index}]"):
            created.append(create_observation(actor=actor, **fields))
    return created


def follow_artifact(*, artifact_id: str, sensitivity: str) -> list[str]:
    """A step of changing an artifact, which has authorised the actor. It passes the change on to these IDs' files."""
    observations = Observation.objects.filter(artifact_id=artifact_id)
    observations.update(sensitivity=sensitivity)
    return list(observations.values_list("id", flat=True))
