"""A list's rows as HTML. Templates take most of a list's time, so each result is kept under all that it shows."""

from datetime import date, datetime, tzinfo
from functools import lru_cache
from typing import Any, NamedTuple

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.safestring import SafeString

from artifacts.listing import Listed
from artifacts.models import Artifact
from cortex.core.search import Fragment


class Replacement(NamedTuple):
    address: str
    key: str
    title: str
    retired_as: str


class Row(NamedTuple):
    """Plain values only: a model equals its own earlier self, and would go stale."""

    address: str
    key: str
    title: tuple[Fragment, ...]
    snippet: tuple[Fragment, ...]
    snippet_is_from_revision: bool
    version: int
    status: str
    resolution: str
    superseded_at: datetime | None
    is_retired: bool
    is_sensitive: bool
    has_pending_revision: bool
    has_successor: bool
    replacement: Replacement | None
    subcortex: str
    owner: str
    tags: tuple[str, ...]
    decided_on: date | None
    updated_at: datetime


def row_html(template_name: str, entry: Listed, **more: Any) -> SafeString:
    """The template gets `row` and `more`, which are plain values too."""
    artifact = entry.artifact
    row = Row(
        address=artifact.get_absolute_url(),
        key=artifact.key,
        title=tuple(entry.title),
        snippet=tuple(entry.snippet),
        snippet_is_from_revision=entry.snippet_is_from_revision,
        version=entry.text.number,
        status=artifact.status,
        resolution=artifact.resolution,
        superseded_at=artifact.superseded_at,
        is_retired=artifact.is_retired,
        is_sensitive=artifact.is_sensitive,
        has_pending_revision=artifact.has_pending_revision,
        has_successor=artifact.superseded_by_id is not None,
        replacement=_replacement(entry.replacement, entry.replacement_title) if entry.replacement else None,
        subcortex=artifact.subcortex.name,
        owner=artifact.owner.display_name,
        tags=tuple(artifact.tags),
        decided_on=artifact.decided_on,
        updated_at=artifact.updated_at,
    )
    return _render(template_name, timezone.get_current_timezone(), row=row, **more)


def _replacement(artifact: Artifact, title: str) -> Replacement:
    return Replacement(artifact.get_absolute_url(), artifact.key, title, artifact.status if artifact.is_retired else "")


@lru_cache(maxsize=2048)
def _render(template_name: str, time_zone: tzinfo, **values: Any) -> SafeString:
    return render_to_string(template_name, values)
