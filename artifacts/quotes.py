"""Where comments' passages stand in a version. Worked out on reading, so it can't fall out of step."""

from collections.abc import Iterable

from artifacts.models import Artifact, Version
from cortex.accounts.actor import Actor
from cortex.core.markdown import without_leading_title
from cortex.discussions.models import Comment
from cortex.discussions.passages import locate, quotable_text


def text_of(version: Version) -> str:
    return quotable_text(without_leading_title(version.body_html, version.title))


def places_in(version: Version, comments: Iterable[Comment]) -> dict[str, int | None]:
    """By comment ID: which occurrence of the quoted words is meant, or None where the passage is missing."""
    passages = {comment.id: passage for comment in comments if (passage := comment.passage)}
    text = text_of(version) if passages else ""
    return {id: locate(text, passage) for id, passage in passages.items()}


def outdated_ids(actor: Actor, thread_id: str, comments: Iterable[Comment]) -> set[str]:
    """Those of a thread's comments whose passage the latest version no longer has."""
    quoting = [comment for comment in comments if comment.quote]
    if not quoting:
        return set()
    artifact = Artifact.objects.visible_to(actor).select_related("latest_version").get(thread_id=thread_id)
    return {id for id, place in places_in(artifact.latest_version, quoting).items() if place is None}
