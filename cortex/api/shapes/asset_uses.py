"""What uses a file, and what deleting it would do."""

from datetime import datetime
from typing import TypedDict

from cortex.assets import models
from cortex.assets.actions import delete


class Binding(TypedDict):
    """`owner_id` is the version, link, comment or other row that uses the file, and `parent_id` what holds that."""

    id: str
    binding_id: str
    workspace_id: str
    asset_id: str
    version_id: str
    domain: models.Binding.Domain
    owner_id: str | None
    parent_id: str | None
    artifact_id: str | None
    thread_id: str | None
    comment_id: str | None
    observation_id: str | None
    hard: bool
    binding_kind: models.Binding.Kind
    direction: models.Binding.Direction
    role: str | None
    turn_id: str | None
    item_id: str | None
    item_index: int | None
    tool_call_id: str | None
    task_id: str | None
    created_by_id: str
    created_at: datetime


def binding(row: models.Binding) -> Binding:
    by_prefix = {id.partition("_")[0]: id for id in (row.owner_id, row.parent_id)}
    return {
        "id": row.id,
        "binding_id": row.id,
        "workspace_id": row.workspace_id,
        "asset_id": row.asset_id,
        "version_id": row.version_id,
        "domain": row.Domain(row.domain),
        "owner_id": row.owner_id or None,
        "parent_id": row.parent_id or None,
        "artifact_id": by_prefix.get("artifact"),
        "thread_id": by_prefix.get("thread"),
        "comment_id": by_prefix.get("comment"),
        "observation_id": by_prefix.get("obs"),
        "hard": row.is_hard,
        "binding_kind": row.Kind(row.kind),
        "direction": row.Direction(row.direction),
        "role": row.role or None,
        "turn_id": row.turn_id or None,
        "item_id": row.item_id or None,
        "item_index": row.item_index,
        "tool_call_id": row.tool_call_id or None,
        "task_id": row.task_id or None,
        "created_by_id": row.created_by_id,
        "created_at": row.created_at,
    }


class AssetReference(TypedDict):
    domain: models.Binding.Domain
    owner_id: str | None
    parent_id: str | None
    role: str
    hard: bool
    binding_id: str
    version_id: str


class AssetReferences(TypedDict):
    """The counts take in every use; the list has only those that the caller may see."""

    asset_id: str
    hard_reference_count: int
    soft_reference_count: int
    references: list[AssetReference]


def references(asset_id: str, found: delete.References) -> AssetReferences:
    return {
        "asset_id": asset_id,
        "hard_reference_count": found.hard_count,
        "soft_reference_count": found.soft_count,
        "references": [
            {
                "domain": row.Domain(row.domain),
                "owner_id": row.owner_id or None,
                "parent_id": row.parent_id or None,
                "role": row.role or row.kind,
                "hard": row.is_hard,
                "binding_id": row.id,
                "version_id": row.version_id,
            }
            for row in found.visible
        ],
    }


class RemovableFile(TypedDict):
    sha256: str
    byte_length: int


class DeletionPlan(AssetReferences):
    """`files` are the originals and projections that no other asset shares."""

    dry_run: bool
    deleted: bool
    blocked: bool
    reclaimable_bytes: int
    files: list[RemovableFile]


def deletion_plan(plan: delete.DeletionPlan, *, dry_run: bool) -> DeletionPlan:
    return {
        **references(plan.asset_id, plan.references),
        "dry_run": dry_run,
        "deleted": not dry_run,
        "blocked": plan.is_blocked,
        "reclaimable_bytes": plan.reclaimable_bytes,
        "files": [{"sha256": blob.sha256, "byte_length": blob.size} for blob in plan.blobs],
    }
