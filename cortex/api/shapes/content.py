"""Threads, comments and observations."""

from datetime import datetime
from typing import Any, TypedDict

from cortex.accounts import content as rows
from cortex.api.shapes.accounts import Principal, principal
from cortex.core.sensitivity import Sensitivity
from cortex.discussions import models as discussions
from cortex.observations import models as observations


class Content(TypedDict):
    id: str
    workspace_id: str
    sensitivity: Sensitivity
    created_by_id: str
    created_by: Principal
    created_at: datetime


def content(row: rows.Content) -> Content:
    return {
        "id": row.pk,
        "workspace_id": row.workspace_id,
        "sensitivity": Sensitivity(row.sensitivity),
        "created_by_id": row.created_by_id,
        "created_by": principal(row.created_by),
        "created_at": row.created_at,
    }


class Thread(Content):
    """`artifact_id` is set on an artifact's review thread."""

    subcortex_id: str
    artifact_id: str | None
    title: str
    body_md: str
    body_html: str
    status: discussions.Thread.Status
    tags: list[str]
    updated_at: datetime


def thread(row: discussions.Thread) -> Thread:
    return {
        **content(row),
        "subcortex_id": row.subcortex_id,
        "artifact_id": row.artifact_id or None,
        "title": row.title,
        "body_md": row.body_md,
        "body_html": row.body_html,
        "status": row.Status(row.status),
        "tags": row.tags,
        "updated_at": row.updated_at,
    }


class Comment(Content):
    """`outdated` says that the artifact's latest version no longer has the quoted passage."""

    thread_id: str
    parent_id: str | None
    body_md: str
    body_html: str
    edited_at: datetime | None
    mentioned_ids: list[str]
    quote: str | None
    quote_version: int | None
    outdated: bool
    resolved_at: datetime | None
    resolved_by_id: str | None


def comment(row: discussions.Comment, *, outdated: bool) -> Comment:
    return {
        **content(row),
        "thread_id": row.thread_id,
        "parent_id": row.parent_id,
        "body_md": row.body_md,
        "body_html": row.body_html,
        "edited_at": row.edited_at,
        "mentioned_ids": sorted(row.mentions.values()),
        "quote": row.quote or None,
        "quote_version": row.quote_version,
        "outdated": outdated,
        "resolved_at": row.resolved_at,
        "resolved_by_id": row.resolved_by_id,
    }


class CommentEdit(TypedDict):
    """The text that an edit replaced."""

    body_md: str
    replaced_at: datetime


def comment_edit(row: discussions.CommentEdit) -> CommentEdit:
    return {"body_md": row.body_md, "replaced_at": row.replaced_at}


class Observation(Content):
    type: observations.Observation.Type
    title: str
    summary_md: str
    summary_html: str
    tags: list[str]
    metadata: dict[str, Any]
    asset_ids: list[str]


def observation(row: observations.Observation) -> Observation:
    return {
        **content(row),
        "type": row.Type(row.type),
        "title": row.title,
        "summary_md": row.summary_md,
        "summary_html": row.summary_html,
        "tags": row.tags,
        "metadata": row.metadata,
        "asset_ids": list(dict.fromkeys(row.bound_asset_ids)),
    }
