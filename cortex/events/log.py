from typing import Any

from cortex.events.models import Event


def new_event(type: str, *, actor_id: str, subject_id: str, workspace_id: str = "", **data: Any) -> Event:
    return Event(type=type, actor_id=actor_id, subject_id=subject_id, workspace_id=workspace_id, data=data)


def record(type: str, *, actor_id: str, subject_id: str, workspace_id: str = "", **data: Any) -> Event:
    """Append to the log, in the transaction of the change itself."""
    event = new_event(type, actor_id=actor_id, subject_id=subject_id, workspace_id=workspace_id, **data)
    event.save(force_insert=True)
    return event
