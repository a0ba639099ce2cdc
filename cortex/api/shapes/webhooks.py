from datetime import datetime
from typing import TypedDict

from cortex.webhooks import models


class Webhook(TypedDict):
    id: str
    workspace_id: str
    url: str
    events: list[str]
    format: str
    is_active: bool
    created_at: datetime


class WebhookWithSecret(Webhook):
    secret: str | None


class Delivery(TypedDict):
    id: str
    webhook_id: str
    event_id: str
    event_type: str
    status: str
    attempts: int
    response_status: int | None
    error: str | None
    last_attempt_at: datetime | None
    next_attempt_at: datetime | None
    created_at: datetime


def webhook(row: models.Webhook) -> Webhook:
    return {
        "id": row.id,
        "workspace_id": row.workspace_id,
        "url": row.url,
        "events": row.events,
        "format": row.format,
        "is_active": row.is_active,
        "created_at": row.created_at,
    }


def webhook_with_secret(row: models.Webhook) -> WebhookWithSecret:
    return {**webhook(row), "secret": row.secret}


def delivery(row: models.Delivery) -> Delivery:
    return {
        "id": row.id,
        "webhook_id": row.webhook_id,
        "event_id": row.event_id,
        "event_type": row.event.type,
        "status": row.status,
        "attempts": row.attempts,
        "response_status": row.response_status,
        "error": row.error or None,
        "last_attempt_at": row.last_attempt_at,
        "next_attempt_at": row.next_attempt_at,
        "created_at": row.created_at,
    }
