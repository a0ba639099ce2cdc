"""From the event log to the receiver: at least once, and one at a time for each webhook."""

import hmac
import logging
from datetime import timedelta

from django.conf import settings
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Min, QuerySet
from django.utils import timezone

from cortex.events import feed
from cortex.events.models import Event
from cortex.webhooks import transport
from cortex.webhooks.bodies import build_body
from cortex.webhooks.models import Delivery, Webhook
from cortex.webhooks.targets import Undeliverable

RETRY_AFTER = [timedelta(seconds=each) for each in (10, 60, 5 * 60, 30 * 60, 2 * 3600, 6 * 3600, 16 * 3600)]
KEPT_FOR = timedelta(days=30)

logger = logging.getLogger(__name__)


def queue_new_events() -> None:
    feed.consume("webhooks", _queue, wanted=lambda event: not event.data.get("imported"))


def _queue(event: Event) -> None:
    webhooks = Webhook.objects.filter(workspace_id=event.workspace_id, is_active=True, created_at__lte=event.created_at)
    if event.type != "webhook.pinged":  # A ping has its one delivery already.
        # Locked, so that none is deleted before the commit, which would fail the whole batch.
        wanting = [webhook for webhook in webhooks.locked().order_by("id") if webhook.wants(event.type)]
        Delivery.objects.bulk_create(Delivery(webhook=webhook, event=event) for webhook in wanting)


def waiting_webhook_ids() -> list[str]:
    """Longest wait first."""
    waits = _due().values("webhook_id").annotate(since=Min("next_attempt_at")).order_by("since")
    return [row["webhook_id"] for row in waits]


def send_next(webhook_id: str) -> bool:
    """Make one attempt, and say whether there was one to make."""
    if (delivery := claim(webhook_id)) is None:
        return False
    try:
        status = _post(delivery)
        error = "" if 200 <= status < 300 else f"The reply was {status}."
        if 300 <= status < 400:
            error += " Redirects are not followed."
    except Undeliverable as failure:
        status, error = None, str(failure)
    except (OperationalError, InterfaceError):
        raise  # Tried again when the lease ends.
    except Exception:
        logger.exception("Could not send %s.", delivery.id)
        status, error = None, "Cortex failed. The server’s log says why."
    _finish(delivery, status, error)
    return True


@transaction.atomic
def claim(webhook_id: str) -> Delivery | None:
    """Lease the webhook for its oldest due delivery. If the worker dies, the lease ends and another takes over."""
    webhook = Webhook.objects.locked().filter(id=webhook_id).first()
    delivery = _due().filter(webhook_id=webhook_id).order_by("next_attempt_at", "id").first()
    if webhook is None or delivery is None:
        return None
    webhook.leased_until = timezone.now() + timedelta(seconds=2 * settings.WEBHOOK_TIMEOUT)
    webhook.save(update_fields=["leased_until"])
    delivery.webhook = webhook
    return delivery


def prune() -> None:
    Delivery.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()


def _due() -> QuerySet[Delivery]:
    now = timezone.now()
    due = Delivery.objects.filter(status=Delivery.Status.PENDING, next_attempt_at__lte=now, webhook__is_active=True)
    return due.exclude(webhook__leased_until__gt=now)


def _post(delivery: Delivery) -> int:
    webhook = delivery.webhook
    body = build_body(delivery.event, webhook.format)
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Cortex-Webhook",
        "X-Cortex-Event": delivery.event.type,
        "X-Cortex-Delivery-Id": delivery.id,
        "X-Cortex-Signature": "sha256=" + hmac.new(webhook.secret.encode(), body, "sha256").hexdigest(),
    }
    return transport.post(webhook.url, body, headers, seconds=settings.WEBHOOK_TIMEOUT)


@transaction.atomic
def _finish(delivery: Delivery, response_status: int | None, error: str) -> None:
    ours = Webhook.objects.filter(id=delivery.webhook_id, leased_until=delivery.webhook.leased_until)
    if not ours.update(leased_until=None):
        return  # The webhook is gone, or another worker has taken over.
    now = timezone.now()
    status, next_attempt_at = Delivery.Status.FAILED if error else Delivery.Status.DELIVERED, None
    if error and delivery.attempts < len(RETRY_AFTER):
        status, next_attempt_at = Delivery.Status.PENDING, now + RETRY_AFTER[delivery.attempts]
    Delivery.objects.filter(id=delivery.id).update(
        status=status,
        attempts=delivery.attempts + 1,
        next_attempt_at=next_attempt_at,
        last_attempt_at=now,
        response_status=response_status,
        error=error,
    )
