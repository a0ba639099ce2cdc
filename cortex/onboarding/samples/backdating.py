"""The story is told in a second, but spans years. Moving it back gives history and the health plot something to show.

The event log keeps the true times.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import Case, DateTimeField, F, QuerySet, When

from artifacts.models import Acceptance, Artifact, EvidenceLink, Transition, Verification, Version, Vote
from cortex.accounts.models import Workspace
from cortex.core.history import erasing_history
from cortex.discussions.models import Comment, Thread
from cortex.observations.models import Observation


class Scene(NamedTuple):
    told_at: datetime
    days_ago: int


def backdate(workspace: Workspace, scenes: Sequence[Scene]) -> None:
    with erasing_history():
        for model in (Artifact, Thread, Comment, Observation):
            _move_back(model.objects.filter(workspace=workspace), scenes)
        for part in (Version, Transition, Acceptance, Verification, EvidenceLink, Vote):
            _move_back(part._default_manager.filter(artifact__workspace=workspace), scenes)


def _move_back(rows: QuerySet[Any], scenes: Sequence[Scene]) -> None:
    names = [field.name for field in rows.model._meta.fields if isinstance(field, DateTimeField)]
    rows.update(**{name: _moved(name, scenes) for name in names})


def _moved(name: str, scenes: Sequence[Scene]) -> Case:
    latest_first = (
        When(**{f"{name}__gte": scene.told_at}, then=F(name) - timedelta(scene.days_ago)) for scene in reversed(scenes)
    )
    return Case(*latest_first, default=F(name))
