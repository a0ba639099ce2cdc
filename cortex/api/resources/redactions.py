from typing import Any

from django.db.models import F

from artifacts.actions.redact import REASON, redact
from artifacts.selectors import redactions_for
from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged
from cortex.api.shapes import redactions as shapes
from cortex.core.erasure import TEXT
from cortex.core.pagination import Order, paginate

LATEST_FIRST = Order("-redacted_at", F("redacted_at"), descending=True)


class NewRedaction(fields.Body):
    subject_id = fields.Id(help_text="An artifact, a thread, a comment, an observation or an asset.")
    version = fields.Integer(required=False, allow_null=True, help_text="Of an artifact. By default, the latest.")
    text = fields.String(
        TEXT, required=False, help_text="The exact text to erase, unless it is an asset. It is not kept."
    )
    reason = fields.String(REASON)


class Redactions(Endpoint):
    @operation("listRedactions", Scope.READ, query=fields.PageQuery)
    def get(self, **page: Any) -> Paged[shapes.Redaction]:
        """List the redactions in the workspaces that you are an admin of, newest first."""
        return Paged(paginate(redactions_for(self.actor), LATEST_FIRST, **page), shapes.redaction)

    @operation("redact", Scope.ADMIN, body=NewRedaction, status=201)
    def post(self, **values: Any) -> shapes.Redaction:
        """Erase a text for good, from everything that belongs to the subject's artifact or thread.

        An asset is removed whole, whatever relies on it.
        """
        return shapes.redaction(redact(actor=self.actor, **values))
