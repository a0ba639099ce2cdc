from typing import Any

from django import template

from artifacts.models import Artifact
from cortex.accounts.actor import Actor
from cortex.discussions.models import Thread
from cortex.notifications.inbox import MAX_UNREAD_COUNT, unread_count
from cortex.notifications.watching import is_watching

register = template.Library()


@register.simple_tag
def unread_label(actor: Actor) -> str:
    count = unread_count(actor)
    return f"{MAX_UNREAD_COUNT - 1}+" if count == MAX_UNREAD_COUNT else str(count or "")


@register.inclusion_tag("notifications/watch.html")
def watch_button(actor: Actor, subject: Artifact | Thread) -> dict[str, Any]:
    thread_id = subject.thread_id if isinstance(subject, Artifact) else subject.id
    return {"thread_id": thread_id, "is_watching": is_watching(actor, subject)}
