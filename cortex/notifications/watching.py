"""Who follows an artifact or a thread."""

from datetime import datetime

from django.db.models import QuerySet, Value
from django.utils import timezone

from artifacts.models import Artifact, Version
from cortex.accounts.actor import Actor
from cortex.core.prepared import prepared
from cortex.discussions.models import Comment, Thread
from cortex.notifications.models import Watch


def watchers(subject: Artifact | Thread, *, at: datetime | None = None) -> set[str]:
    """Its owner and whoever had written in it by then, unless they opted out, and those who opted in."""
    rows = _choices(subject_id=subject.id, thread_id=_thread_id(subject), at=at or timezone.now())
    owner_id = subject.owner_id if isinstance(subject, Artifact) else subject.created_by_id
    return {owner_id, *(id for id, _ in rows)} - {id for id, is_watching in rows if not is_watching}


@prepared
def _choices(*, subject_id: str, thread_id: str, at: datetime) -> QuerySet[Watch, tuple[str, bool]]:
    """Writing counts as a choice to watch."""
    writings = Comment.objects.filter(thread_id=thread_id), Version.objects.filter(artifact_id=subject_id)
    authors = (rows.filter(created_at__lte=at).values_list("created_by", Value(True)) for rows in writings)
    return Watch.objects.filter(thread_id=thread_id).values_list("principal", "is_watching").union(*authors)


def subject_of(thread: Thread) -> Artifact | Thread:
    artifact = Artifact.objects.filter(thread=thread).first() if thread.is_review else None
    return artifact or thread


def is_watching(actor: Actor, subject: Artifact | Thread) -> bool:
    return actor.id in watchers(subject_of(subject) if isinstance(subject, Thread) else subject)


def set_watching(*, actor: Actor, thread_id: str, watching: bool) -> Thread:
    thread: Thread = Thread.objects.fetch(actor, thread_id)
    Watch.objects.update_or_create(thread=thread, principal=actor.principal, defaults={"is_watching": watching})
    return thread


def _thread_id(subject: Artifact | Thread) -> str:
    return subject.thread_id if isinstance(subject, Artifact) else subject.id
