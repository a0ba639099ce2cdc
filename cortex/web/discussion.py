"""A thread's comments, arranged as a page shows them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Q, QuerySet
from django.utils.safestring import SafeString

from artifacts.actions.comments import may_resolve
from artifacts.models import Artifact, Version
from artifacts.quotes import places_in
from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.accounts.prepared import prepared_for
from cortex.core.markdown import scope_ids
from cortex.discussions.actions.comments import MAX_REPLY_DEPTH
from cortex.discussions.models import Comment, Thread
from cortex.discussions.selectors import comments_in
from cortex.web.images import for_page

PAGE_SIZE = 200


@dataclass(frozen=True)
class Post:
    comment: Comment
    depth: int

    @property
    def html(self) -> SafeString:
        """Stored HTML was sanitised when it was rendered."""
        return for_page(scope_ids(self.comment.body_html, f"cx-{self.comment.id}-"))

    @property
    def answer_to_id(self) -> str | None:
        """At the deepest level, an answer stands beside the comment instead of under it."""
        return self.comment.id if self.depth < MAX_REPLY_DEPTH else self.comment.parent_id


@dataclass(frozen=True)
class Conversation:
    first: Comment
    posts: list[Post]
    place: int | None
    is_outdated: bool
    may_resolve: bool


@dataclass(frozen=True)
class Discussion:
    thread_id: str
    conversations: list[Conversation]
    may_comment: bool
    artifact: Artifact | None
    version: Version | None
    earlier_than: str

    @property
    def unresolved_count(self) -> int:
        return sum(not conversation.first.resolved_at for conversation in self.conversations)


def review_of(actor: Actor, artifact: Artifact, version: Version) -> Discussion:
    """The discussion under an artifact, with passages looked up in the version on the page."""
    newest = _newest_in(actor, thread_id=artifact.thread_id)
    return _arranged(actor, artifact.thread_id, artifact.workspace_id, artifact.owner_id, newest, artifact, version)


def discussion_of(actor: Actor, thread: Thread, *, before: str = "", around: Comment | None = None) -> Discussion:
    """The newest comments before the one named, or one comment with what it answers and what answers it."""
    rows = comments_in(actor, thread.id)
    if around:
        levels = ("parent__" * depth + "id" for depth in range(MAX_REPLY_DEPTH + 1))
        rows = rows.filter(Q(*((level, around.id) for level in levels), _connector=Q.OR))
    elif before:
        last = Comment.objects.fetch(actor, before)
        rows = rows.filter(Q(created_at__lt=last.created_at) | Q(created_at=last.created_at, id__lt=last.id))
    newest = list(_newest(rows))
    if not thread.is_review:
        return _arranged(actor, thread.id, thread.workspace_id, thread.created_by_id, newest, None, None)
    artifact = Artifact.objects.select_related("latest_version").fetch(actor, thread.artifact_id)
    return _arranged(
        actor, thread.id, thread.workspace_id, artifact.owner_id, newest, artifact, artifact.latest_version
    )


def _newest(comments: QuerySet[Comment]) -> QuerySet[Comment]:
    return comments.select_related("resolved_by").reverse()[: PAGE_SIZE + 1]


@prepared_for
def _newest_in(actor: Actor, *, thread_id: str) -> QuerySet[Comment]:
    return _newest(comments_in(actor, thread_id))


def _arranged(
    actor: Actor,
    thread_id: str,
    workspace_id: str,
    host_id: str,
    newest: list[Comment],
    artifact: Artifact | None,
    version: Version | None,
) -> Discussion:
    replies: defaultdict[str | None, list[Comment]] = defaultdict(list)
    for comment in _with_ancestors(actor, thread_id, newest[:PAGE_SIZE]):
        replies[comment.parent_id].append(comment)

    def posts(comment: Comment, depth: int) -> Iterator[Post]:
        yield Post(comment, depth)
        for reply in replies[comment.id]:
            yield from posts(reply, depth + 1)

    places = places_in(version, replies[None]) if version else {}
    conversations = [
        Conversation(
            first=first,
            posts=list(posts(first, 0)),
            place=places.get(first.id),
            # A passage that only a later version has is not outdated.
            is_outdated=bool(
                version and places.get(first.id, 0) is None and version.number > (first.quote_version or 0)
            ),
            may_resolve=may_resolve(actor, first, host_id),
        )
        for first in replies[None]
    ]
    earlier_than = newest[PAGE_SIZE - 1].id if len(newest) > PAGE_SIZE else ""
    may_comment = actor.has_tier(workspace_id, Tier.CONTRIBUTOR)
    return Discussion(thread_id, conversations, may_comment, artifact, version, earlier_than)


def _with_ancestors(actor: Actor, thread_id: str, comments: list[Comment]) -> list[Comment]:
    """Oldest first."""
    found = {comment.id: comment for comment in comments}
    for _ in range(MAX_REPLY_DEPTH):
        if missing := {comment.parent_id for comment in found.values() if comment.parent_id} - found.keys():
            found |= comments_in(actor, thread_id).select_related("resolved_by").in_bulk(missing)
    return sorted(found.values(), key=lambda comment: (comment.created_at, comment.id))
