from typing import Any

from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged
from cortex.api.shapes import content as shapes
from cortex.core.pagination import NEWEST_FIRST, paginate
from cortex.discussions.actions.threads import BODY, TITLE, create_thread, update_thread
from cortex.discussions.filters import ThreadFilters
from cortex.discussions.models import Thread


class ThreadChange(fields.Body):
    title = fields.String(TITLE, required=False)
    status = fields.Choice(Thread.Status.values, required=False)
    sensitivity = fields.sensitivity()
    tags = fields.tags()


class NewThread(ThreadChange):
    workspace_id = fields.Id(required=False, help_text="Follows from the subcortex.")
    subcortex_id = fields.Id()
    title = fields.String(TITLE)
    body_md = fields.String(BODY)


class Threads(Endpoint):
    @operation("listThreads", Scope.READ, query=fields.PageQuery, filters=ThreadFilters)
    def get(self, **page: Any) -> Paged[shapes.Thread]:
        """List threads, newest first."""
        visible = Thread.objects.visible_to(self.actor).select_related("created_by")
        rows = ThreadFilters(self.request.query_params, visible).apply()
        return Paged(paginate(rows, NEWEST_FIRST, **page), shapes.thread)

    @operation("createThread", Scope.WRITE_THREADS, body=NewThread, status=201)
    def post(self, **values: Any) -> shapes.Thread:
        """Start a thread."""
        return shapes.thread(create_thread(actor=self.actor, **values))


class OneThread(Endpoint):
    @operation("getThread", Scope.READ)
    def get(self, thread_id: str) -> shapes.Thread:
        """Read a thread."""
        return shapes.thread(Thread.objects.select_related("created_by").fetch(self.actor, thread_id))

    @operation("updateThread", Scope.WRITE_THREADS, body=ThreadChange)
    def patch(self, **values: Any) -> shapes.Thread:
        """Change or resolve a thread, as its author or a steward."""
        return shapes.thread(update_thread(actor=self.actor, **values))
