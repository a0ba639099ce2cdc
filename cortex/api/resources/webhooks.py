from typing import Any

from cortex.accounts.models import Scope
from cortex.api import fields
from cortex.api.endpoint import Endpoint, operation
from cortex.api.envelope import Paged
from cortex.api.shapes import webhooks as shapes
from cortex.core.pagination import NEWEST_FIRST, paginate
from cortex.webhooks import actions, targets
from cortex.webhooks.models import Webhook
from cortex.webhooks.topics import TOPICS


class WebhookChange(fields.Body):
    url = fields.String(targets.URL, required=False)
    events = fields.Array(child=fields.Choice(TOPICS), min_length=1, max_length=len(TOPICS), required=False)
    format = fields.Choice(Webhook.Format.values, required=False)
    is_active = fields.Boolean(required=False)


class NewWebhook(WebhookChange):
    workspace_id = fields.Id()
    url = fields.String(targets.URL)
    events = fields.Array(child=fields.Choice(TOPICS), min_length=1, max_length=len(TOPICS))


class WebhookQuery(fields.PageQuery):
    workspace_id = fields.Id(required=False)


# Reading needs the admin scope too, because a webhook's URL is often a credential.
class Webhooks(Endpoint):
    @operation("listWebhooks", Scope.ADMIN, query=WebhookQuery)
    def get(self, cursor: str, limit: int, **conditions: str) -> Paged[shapes.Webhook]:
        """List the webhooks of the workspaces that one administers."""
        rows = Webhook.objects.visible_to(self.actor).filter(**conditions)
        return Paged(paginate(rows, NEWEST_FIRST, cursor=cursor, limit=limit), shapes.webhook)

    @operation("createWebhook", Scope.ADMIN, body=NewWebhook, status=201, secrets=("secret",))
    def post(self, **values: Any) -> shapes.WebhookWithSecret:
        """Add a webhook. Its secret is given once."""
        return shapes.webhook_with_secret(actions.create_webhook(actor=self.actor, **values))


class OneWebhook(Endpoint):
    @operation("getWebhook", Scope.ADMIN)
    def get(self, webhook_id: str) -> shapes.Webhook:
        """Read a webhook."""
        return shapes.webhook(Webhook.objects.fetch(self.actor, webhook_id))

    @operation("updateWebhook", Scope.ADMIN, body=WebhookChange)
    def patch(self, **values: Any) -> shapes.Webhook:
        """Change or pause a webhook."""
        return shapes.webhook(actions.update_webhook(actor=self.actor, **values))

    @operation("deleteWebhook", Scope.ADMIN)
    def delete(self, webhook_id: str) -> None:
        """Delete a webhook and its deliveries."""
        actions.delete_webhook(actor=self.actor, webhook_id=webhook_id)


class RotateSecret(Endpoint):
    @operation("rotateWebhookSecret", Scope.ADMIN, secrets=("secret",))
    def post(self, webhook_id: str) -> shapes.WebhookWithSecret:
        """Replace the secret."""
        return shapes.webhook_with_secret(actions.rotate_secret(actor=self.actor, webhook_id=webhook_id))


class Ping(Endpoint):
    @operation("pingWebhook", Scope.ADMIN, status=201)
    def post(self, webhook_id: str) -> shapes.Delivery:
        """Queue a test delivery."""
        return shapes.delivery(actions.ping(actor=self.actor, webhook_id=webhook_id))


class Deliveries(Endpoint):
    @operation("listDeliveries", Scope.ADMIN, query=fields.PageQuery)
    def get(self, webhook_id: str, **page: Any) -> Paged[shapes.Delivery]:
        """List a webhook's deliveries, newest first."""
        rows = Webhook.objects.fetch(self.actor, webhook_id).deliveries.select_related("event")
        return Paged(paginate(rows, NEWEST_FIRST, **page), shapes.delivery)


class Redeliver(Endpoint):
    @operation("redeliver", Scope.ADMIN)
    def post(self, **ids: str) -> shapes.Delivery:
        """Send a delivery again."""
        return shapes.delivery(actions.redeliver(actor=self.actor, **ids))
