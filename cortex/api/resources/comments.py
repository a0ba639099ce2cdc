from typing import Any

from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged
from cortex.api.shapes import content as shapes
from cortex.core.pagination import OLDEST_FIRST, paginate
from cortex.discussions.actions.comments import BODY, add_comment, edit_comment
from cortex.discussions.models import Comment, Thread


class CommentChange(fields.Body):
    body_md = fields.String(BODY)


class NewComment(CommentChange):
    parent_id = fields.Id(required=False, allow_null=True, help_text="The comment that this one answers.")


class Comments(Endpoint):
    @operation("listComments", Scope.READ, query=fields.PageQuery)
    def get(self, thread_id: str, **page: Any) -> Paged[shapes.Comment]:
        """List a thread's comments, oldest first."""
        thread = Thread.objects.fetch(self.actor, thread_id)
        rows = Comment.objects.visible_to(self.actor).filter(thread=thread).select_related("created_by")
        return Paged(paginate(rows, OLDEST_FIRST, **page), shapes.comment)

    @operation("addComment", Scope.WRITE_THREADS, body=NewComment, status=201)
    def post(self, **values: Any) -> shapes.Comment:
        """Comment on a thread."""
        return shapes.comment(add_comment(actor=self.actor, **values))


class OneComment(Endpoint):
    @operation("getComment", Scope.READ)
    def get(self, comment_id: str) -> shapes.Comment:
        """Read a comment."""
        return shapes.comment(Comment.objects.select_related("created_by").fetch(self.actor, comment_id))

    @operation("editComment", Scope.WRITE_THREADS, body=CommentChange)
    def patch(self, **values: Any) -> shapes.Comment:
        """Edit one's own comment. Its earlier text is kept."""
        return shapes.comment(edit_comment(actor=self.actor, **values))
