from typing import Any

from django.db.models import F

from artifacts.actions.comments import post_comment, set_resolved
from artifacts.quotes import outdated_ids
from cortex.accounts.actor import Actor
from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged
from cortex.api.shapes import content as shapes
from cortex.core.pagination import OLDEST_FIRST, Order, paginate
from cortex.discussions.actions.comments import BODY, edit_comment
from cortex.discussions.models import Comment, Thread
from cortex.discussions.passages import CONTEXT, QUOTE


class CommentChange(fields.Body):
    body_md = fields.String(BODY)


class NewComment(CommentChange):
    parent_id = fields.Id(required=False, allow_null=True, help_text="The comment that this one answers.")
    quote = fields.OptionalString(QUOTE.at_least(0), help_text="A passage of the artifact as it reads, without markup.")
    quote_prefix = fields.OptionalString(CONTEXT, help_text="The text just before it, where its words are repeated.")
    quote_suffix = fields.OptionalString(CONTEXT, help_text="The text just after it.")
    quote_version = fields.Integer(required=False, allow_null=True, help_text="By default, the latest.")


def _shape(actor: Actor, comment: Comment) -> shapes.Comment:
    return shapes.comment(comment, outdated=comment.id in outdated_ids(actor, comment.thread_id, [comment]))


class Comments(Endpoint):
    @operation("listComments", Scope.READ, query=fields.PageQuery)
    def get(self, thread_id: str, **page: Any) -> Paged[shapes.Comment]:
        """List a thread's comments, oldest first."""
        thread = Thread.objects.fetch(self.actor, thread_id)
        rows = Comment.objects.visible_to(self.actor).filter(thread=thread).select_related("created_by")
        found = paginate(rows, OLDEST_FIRST, **page)
        outdated = outdated_ids(self.actor, thread.id, found.rows)
        return Paged(found, lambda row: shapes.comment(row, outdated=row.id in outdated))

    @operation("addComment", Scope.WRITE_THREADS, body=NewComment, status=201)
    def post(self, **values: Any) -> shapes.Comment:
        """Comment on a thread, or on a passage of the artifact that it reviews."""
        return _shape(self.actor, post_comment(actor=self.actor, **values))


class OneComment(Endpoint):
    @operation("getComment", Scope.READ)
    def get(self, comment_id: str) -> shapes.Comment:
        """Read a comment."""
        return _shape(self.actor, Comment.objects.select_related("created_by").fetch(self.actor, comment_id))

    @operation("editComment", Scope.WRITE_THREADS, body=CommentChange)
    def patch(self, **values: Any) -> shapes.Comment:
        """Edit one's own comment. Its earlier text is kept."""
        return _shape(self.actor, edit_comment(actor=self.actor, **values))


class Resolution(Endpoint):
    @operation("resolveComment", Scope.WRITE_THREADS)
    def post(self, comment_id: str) -> shapes.Comment:
        """Resolve the conversation that a comment starts."""
        return _shape(self.actor, set_resolved(actor=self.actor, comment_id=comment_id, resolved=True))

    @operation("reopenComment", Scope.WRITE_THREADS)
    def delete(self, comment_id: str) -> shapes.Comment:
        """Reopen it."""
        return _shape(self.actor, set_resolved(actor=self.actor, comment_id=comment_id, resolved=False))


class Edits(Endpoint):
    @operation("listCommentEdits", Scope.READ, query=fields.PageQuery)
    def get(self, comment_id: str, **page: Any) -> Paged[shapes.CommentEdit]:
        """List a comment's earlier texts, oldest first."""
        rows = Comment.objects.fetch(self.actor, comment_id).edits.all()
        return Paged(paginate(rows, Order("replaced_at", F("replaced_at")), **page), shapes.comment_edit)
