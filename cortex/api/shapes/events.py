from datetime import datetime
from typing import Any, TypedDict

from cortex.events import models


class Event(TypedDict):
    id: str
    type: str
    workspace_id: str
    actor_id: str
    subject_id: str
    data: dict[str, Any]
    created_at: datetime


def event(row: models.Event) -> Event:
    return {
        "id": row.id,
        "type": row.type,
        "workspace_id": row.workspace_id,
        "actor_id": row.actor_id,
        "subject_id": row.subject_id,
        "data": row.data,
        "created_at": row.created_at,
    }
