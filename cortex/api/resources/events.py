from artifacts.event_log import of_types, read_after, visible_events
from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged
from cortex.api.shapes import events as shapes
from cortex.core.pagination import MAX_LIMIT, Page
from cortex.core.validation import Text


class EventQuery(fields.PageQuery):
    workspace_id = fields.Id(required=False)
    subject_id = fields.Id(required=False)
    actor_id = fields.Id(required=False)
    type = fields.String(Text(0, 1000), default="", help_text="Types with commas between. `artifact.*` is a family.")


class Events(Endpoint):
    @operation("listEvents", Scope.READ, query=EventQuery)
    def get(self, cursor: str, limit: int, type: str, **conditions: str) -> Paged[shapes.Event]:
        """Read the log, oldest first. The last page has a cursor too, to poll with; `latest` starts at the end."""
        events = visible_events(self.actor).filter(of_types(type.replace(",", " ").split()), **conditions)
        limit = min(limit, MAX_LIMIT)
        found = read_after(events, cursor, limit)
        next_cursor = found.cursor if found.has_more else None
        page = Page(found.events, next_cursor, limit, len(found.events), total_count_capped=found.has_more)
        return Paged(page, shapes.event, final_cursor=found.cursor)
