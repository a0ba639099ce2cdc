"""Turns events into notifications."""

from artifacts.models import Artifact, Status
from cortex.accounts.models import Principal
from cortex.discussions.models import Comment
from cortex.events import feed
from cortex.events.models import Event
from cortex.notifications.audience import readers, stewards
from cortex.notifications.models import Kind, Notification
from cortex.notifications.outbox import deliver
from cortex.notifications.watching import subject_of, watchers

PROPOSALS = {"artifact.created", "artifact.proposed", "artifact.revision_suggested"}
DECISIONS = {
    "artifact.accepted",
    "artifact.changes_requested",
    "artifact.rejected",
    "artifact.deprecated",
    "artifact.superseded",
    "artifact.revision_declined",
    "artifact.reinstated",
}
COMMENTS = {"comment.created", "comment.edited"}
NEWS = PROPOSALS | DECISIONS | COMMENTS | {"artifact.reassigned", "artifact.flagged"}


def dispatch_events() -> int:
    return feed.consume("notifications", _tell, wanted=_is_news)


def _is_news(event: Event) -> bool:
    if event.type not in NEWS or event.data.get("imported"):
        return False
    if event.type == "artifact.created":
        return bool(event.data["status"] == Status.PROPOSED)
    return bool(event.data.get("code") != "review_overdue")  # The digest says that.


def _tell(event: Event) -> None:
    if Principal.objects.filter(id=event.actor_id, is_sample=True).exists():
        return
    artifact = comment = None
    if event.type in COMMENTS:
        comment = Comment.objects.select_related("thread", "parent").filter(id=event.subject_id).first()
        if comment is None:
            return
        thread, kinds = comment.thread, _about_comment(event, comment)
    else:
        artifact = Artifact.objects.select_related("thread").filter(id=event.subject_id).first()
        if artifact is None:
            return
        thread, kinds = artifact.thread, _about_artifact(event, artifact)

    # CI may report with the owner's own key, and a failure is still news to them.
    if event.data.get("code") not in ("check_failing", "check_stale"):
        kinds.pop(event.actor_id, None)
    allowed = readers(thread.workspace_id, thread.sensitivity).filter(principal_id__in=list(kinds))
    deliver(
        [
            Notification(
                recipient_id=recipient_id,
                kind=kinds[recipient_id],
                created_at=event.created_at,
                event_id=event.id,
                event_type=event.type,
                actor_id=event.actor_id,
                thread=thread,
                artifact_id=thread.artifact_id or None,
                comment=comment,
                code=event.data.get("code") or "",
                cause_id=event.data.get("cause_id") or "",
                replacement_id=event.data.get("replacement_id") or event.data.get("successor_id") or "",
            )
            for recipient_id in allowed.values_list("principal_id", flat=True)
        ]
    )


def _about_comment(event: Event, comment: Comment) -> dict[str, Kind]:
    """Someone with several reasons to hear gets the most personal one."""
    kinds = {}
    if event.type == "comment.created":
        kinds = dict.fromkeys(watchers(subject_of(comment.thread), at=event.created_at), Kind.COMMENT)
        if comment.parent:
            kinds[comment.parent.created_by_id] = Kind.REPLY
    return kinds | dict.fromkeys(event.data.get("mentioned_ids", ()), Kind.MENTION)


def _about_artifact(event: Event, artifact: Artifact) -> dict[str, Kind]:
    if event.type == "artifact.reassigned":
        return {event.data["owner_id"]: Kind.ASSIGNMENT}
    if event.type in DECISIONS:
        return dict.fromkeys(watchers(artifact, at=event.created_at), Kind.DECISION)
    if event.type in PROPOSALS:
        return dict.fromkeys(watchers(artifact, at=event.created_at) | _stewards(artifact), Kind.PROPOSAL)
    if artifact.owner.is_sample:
        return {}
    owner_reads = readers(artifact.workspace_id, artifact.sensitivity).filter(principal_id=artifact.owner_id).exists()
    is_owned = owner_reads and event.data["code"] != "owner_gone"
    return dict.fromkeys([artifact.owner_id] if is_owned else _stewards(artifact), Kind.ATTENTION)


def _stewards(artifact: Artifact) -> set[str]:
    return stewards(artifact.workspace_id, artifact.subcortex_id, artifact.sensitivity)
