"""Attaching a file by hand or from a program, as opposed to showing it in a text or citing it as evidence."""

from typing import Any

from django.db import transaction

from artifacts.lifecycle import require_editor
from artifacts.models import Artifact
from artifacts.steps.derived import refresh_search_entry
from artifacts.steps.files import start_using_files
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.assets import bindings, limits
from cortex.assets.bindings import Place
from cortex.assets.locking import lock_bindings
from cortex.assets.models import Asset, Binding
from cortex.core.errors import bad_reference, forbidden, invalid, wrong_state
from cortex.core.sensitivity import Sensitivity
from cortex.core.validation import clean_choice
from cortex.discussions.models import Comment, Thread
from cortex.observations.models import Observation

Domain = Binding.Domain
MAX_ITEM_INDEX = 2**31 - 1


@transaction.atomic
def attach(
    *,
    actor: Actor,
    asset_id: str,
    version_id: str | None = None,
    artifact_id: str | None = None,
    thread_id: str | None = None,
    comment_id: str | None = None,
    observation_id: str | None = None,
    kind: str = Binding.Kind.MANUAL_ATTACH,
    direction: str = Binding.Direction.INPUT,
    role: str = "",
    turn_id: str = "",
    item_id: str = "",
    item_index: int | None = None,
    tool_call_id: str = "",
    task_id: str = "",
) -> Binding:
    """Bind a version of the file, by default the current one, to one target or to labels alone."""
    workspace_id = Asset.objects.fetch(actor, asset_id).workspace_id
    actor.require_tier(workspace_id, Tier.CONTRIBUTOR)
    if item_index is not None and not 0 <= item_index <= MAX_ITEM_INDEX:
        raise invalid("item_index", f"Give a number from 0 to {MAX_ITEM_INDEX:,}.")
    labels: dict[str, Any] = {
        "kind": clean_choice("kind", kind, Binding.Kind).value,
        "direction": clean_choice("direction", direction, Binding.Direction).value,
        "role": limits.ROLE.clean("role", role),
        "turn_id": limits.LABEL.clean("turn_id", turn_id),
        "item_id": limits.LABEL.clean("item_id", item_id),
        "item_index": item_index,
        "tool_call_id": limits.LABEL.clean("tool_call_id", tool_call_id),
        "task_id": limits.LABEL.clean("task_id", task_id),
    }
    if sum(map(bool, (artifact_id, thread_id or comment_id, observation_id))) > 1:
        raise invalid("artifact_id" if artifact_id else "observation_id", "Attach a file to one thing at a time.")

    artifact = None
    if artifact_id:
        artifact = _locked(Artifact, actor, workspace_id, artifact_id, "artifact_id")
        require_editor(actor, artifact)
        start_using_files(artifact)
        place = Place.of(artifact, Domain.ARTIFACT_VERSION, artifact.latest_version_id)
    elif observation_id:
        place = _observation_place(actor, workspace_id, observation_id)
    elif thread_id or comment_id:
        place = _discussion_place(actor, workspace_id, thread_id, comment_id)
    else:
        place = Place(workspace_id, Domain.LABEL, "", "", Sensitivity.NORMAL)

    version = bindings.usable_version(actor, workspace_id, asset_id, version_id, field="asset_id")
    same = version.bindings.filter(domain=place.domain, owner_id=place.owner_id, **labels).order_by("id")
    if repeat := same.first():
        return repeat
    _require_room(actor, place, labels["turn_id"], asset_id)
    [binding] = bindings.bind(actor, place, [version], **labels)
    if artifact:
        refresh_search_entry(artifact)
    _record(actor, "asset.bound", binding)
    return binding


@transaction.atomic
def detach(*, actor: Actor, asset_id: str, binding_id: str) -> None:
    """Remove a binding to a thread, a comment or labels. The others are history."""
    asset = Asset.objects.fetch(actor, asset_id)
    actor.require_tier(asset.workspace_id, Tier.CONTRIBUTOR)
    lock_bindings(asset.workspace_id)
    binding = Binding.objects.visible_to(actor).filter(asset=asset).fetch(actor, binding_id)
    if binding.domain not in (Domain.THREAD, Domain.COMMENT, Domain.LABEL):
        raise wrong_state("This binding is part of the canon's history, so it stays.")
    if binding.created_by_id != actor.id and not actor.has_tier(asset.workspace_id, Tier.STEWARD):
        raise forbidden("Only whoever attached a file, or a steward, may detach it.")
    _record(actor, "asset.unbound", binding)
    bindings.unbind(Binding.objects.filter(id=binding.id))


def _locked(model: Any, actor: Actor, workspace_id: str, id: str, field: str) -> Any:
    return model.objects.locked().referenced(actor, id, field=field, workspace_id=workspace_id)


def _observation_place(actor: Actor, workspace_id: str, observation_id: str) -> Place:
    observation = _locked(Observation, actor, workspace_id, observation_id, "observation_id")
    if observation.created_by_id != actor.id:
        raise forbidden("An observation is kept as it was reported, so only its author may attach a file to it.")
    return Place.of(observation, Domain.OBSERVATION)


def _discussion_place(actor: Actor, workspace_id: str, thread_id: str | None, comment_id: str | None) -> Place:
    if not comment_id:
        return Place.of(_locked(Thread, actor, workspace_id, thread_id or "", "thread_id"), Domain.THREAD)
    comment = Comment.objects.referenced(actor, comment_id, field="comment_id", workspace_id=workspace_id)
    if thread_id and thread_id != comment.thread_id:
        raise bad_reference("comment_id", "This comment is not in that thread.")
    thread = _locked(Thread, actor, workspace_id, comment.thread_id, "comment_id")
    return Place.of(thread, Domain.COMMENT, comment.id)


def _require_room(actor: Actor, place: Place, turn_id: str, asset_id: str) -> None:
    if turn_id:
        # The label is the caller's own, so nobody else's files count against it.
        turn = Binding.objects.filter(workspace_id=place.workspace_id, turn_id=turn_id, created_by=actor.principal)
        if turn.exclude(asset_id=asset_id).values("asset_id").distinct().count() >= limits.MAX_FILES_PER_TURN:
            raise invalid("turn_id", f"A turn has at most {limits.MAX_FILES_PER_TURN} files.", "max_files")
    if place.is_hard and bindings.used_by(place.owner_id).count() >= limits.MAX_FILES_PER_TEXT:
        raise invalid("asset_id", f"This already has {limits.MAX_FILES_PER_TEXT} files, the most.", "max_files")


def _record(actor: Actor, type: str, binding: Binding) -> None:
    in_thread = binding.domain in (Domain.THREAD, Domain.COMMENT)
    actor.record(
        type,
        binding.asset,
        binding_id=binding.id,
        version_id=binding.version_id,
        thread_id=binding.parent_id if in_thread else None,
    )
