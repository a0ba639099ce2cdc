from collections.abc import Iterable

from django.db import transaction
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.accounts.models import Tier
from cortex.accounts.selectors import referenced_workspace
from cortex.core.errors import not_found, wrong_state
from cortex.core.jobs import hurry
from cortex.core.locks import hold_lock
from cortex.core.secrets import new_secret
from cortex.core.validation import clean_choice
from cortex.events import log
from cortex.webhooks.models import Delivery, Webhook
from cortex.webhooks.targets import clean_url
from cortex.webhooks.tasks import deliver_webhooks
from cortex.webhooks.topics import clean_topics

MAX_WEBHOOKS = 20
MAX_WAITING_PINGS = 10
SECRET_PREFIX = "whsec_"


@transaction.atomic
def create_webhook(
    *, actor: Actor, workspace_id: str, url: str, events: Iterable[str], format: str = "json", is_active: bool = True
) -> Webhook:
    actor.require_tier(referenced_workspace(actor, workspace_id).id, Tier.ADMIN)
    hold_lock("webhooks", workspace_id)
    if Webhook.objects.filter(workspace_id=workspace_id).count() >= MAX_WEBHOOKS:
        raise wrong_state(f"A workspace may have {MAX_WEBHOOKS} webhooks. Delete one first.")
    webhook: Webhook = Webhook.objects.create(
        workspace_id=workspace_id,
        url=clean_url(url),
        events=clean_topics(events),
        format=clean_choice("format", format, Webhook.Format),
        is_active=is_active,
        secret=new_secret(SECRET_PREFIX),
    )
    actor.record("webhook.created", webhook)
    return webhook


@transaction.atomic
def update_webhook(
    *,
    actor: Actor,
    webhook_id: str,
    url: str | None = None,
    events: Iterable[str] | None = None,
    format: str | None = None,
    is_active: bool | None = None,
) -> Webhook:
    webhook = _lock(actor, webhook_id)
    values = {
        "url": None if url is None or url == webhook.url else clean_url(url),
        "events": None if events is None else clean_topics(events),
        "format": None if format is None else clean_choice("format", format, Webhook.Format),
        "is_active": is_active,
    }
    if changed := [name for name, value in values.items() if value not in (None, getattr(webhook, name))]:
        for name in changed:
            setattr(webhook, name, values[name])
        webhook.save(update_fields=changed)
        actor.record("webhook.updated", webhook, fields=changed)
    return webhook


@transaction.atomic
def rotate_secret(*, actor: Actor, webhook_id: str) -> Webhook:
    webhook = _lock(actor, webhook_id)
    webhook.secret = new_secret(SECRET_PREFIX)
    webhook.save(update_fields=["secret"])
    actor.record("webhook.updated", webhook, fields=["secret"])
    return webhook


@transaction.atomic
def delete_webhook(*, actor: Actor, webhook_id: str) -> None:
    webhook = _lock(actor, webhook_id)
    actor.record("webhook.deleted", webhook)
    webhook.delete()


@transaction.atomic
def ping(*, actor: Actor, webhook_id: str) -> Delivery:
    webhook = _lock_active(actor, webhook_id)
    waiting = webhook.deliveries.filter(status=Delivery.Status.PENDING, event__type="webhook.pinged")
    if waiting.count() >= MAX_WAITING_PINGS:
        raise wrong_state(f"{MAX_WAITING_PINGS} pings are waiting already. Redeliver one of those.")
    event = log.record("webhook.pinged", actor_id=actor.id, subject_id=webhook.id, workspace_id=webhook.workspace_id)
    hurry(deliver_webhooks)
    return webhook.deliveries.create(event=event)


@transaction.atomic
def redeliver(*, actor: Actor, webhook_id: str, delivery_id: str) -> Delivery:
    """Send it again now, under the same ID and with a new round of retries."""
    delivery = _lock_active(actor, webhook_id).deliveries.filter(id=delivery_id).first()
    if delivery is None:
        raise not_found("delivery")
    delivery.status, delivery.attempts, delivery.next_attempt_at = Delivery.Status.PENDING, 0, timezone.now()
    delivery.save()
    hurry(deliver_webhooks)
    return delivery


def _lock(actor: Actor, webhook_id: str) -> Webhook:
    webhook: Webhook = Webhook.objects.locked().fetch(actor, webhook_id)
    return webhook


def _lock_active(actor: Actor, webhook_id: str) -> Webhook:
    webhook = _lock(actor, webhook_id)
    if not webhook.is_active:
        raise wrong_state("This webhook is paused. Make it active first.")
    return webhook
