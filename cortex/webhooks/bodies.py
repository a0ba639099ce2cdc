"""What is sent. It is built for each attempt, so it follows redactions and changes of sensitivity."""

import html
import json
from datetime import UTC
from typing import Any

from django.conf import settings

from artifacts.event_log import BINDING_EVENTS, CONTENT
from artifacts.models import Artifact
from cortex.accounts.models import Principal
from cortex.assets.models import Binding
from cortex.core.sensitivity import Sensitivity
from cortex.discussions.models import Comment
from cortex.events.models import Event
from cortex.webhooks.models import Webhook


def build_body(event: Event, format: str) -> bytes:
    document = _document(event)
    return json.dumps(_slack_message(document) if format == Webhook.Format.SLACK else document).encode()


def _document(event: Event) -> dict[str, Any]:
    document: dict[str, Any] = {
        "id": event.id,
        "type": event.type,
        "workspace_id": event.workspace_id,
        "created_at": event.created_at.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z"),
        "actor": {"id": event.actor_id},
        "subject": {"id": event.subject_id},
        "data": {},
    }
    if model := CONTENT.get(event.subject_id.partition("_")[0]):
        subject = model.objects.filter(id=event.subject_id).first()
        if subject is None:
            return document  # It may have been sensitive.
        document["subject"]["url"] = settings.BASE_URL + subject.get_absolute_url()
        if subject.is_sensitive or _binds_in_secret(event):
            return document
        document["subject"]["title"] = subject.thread.title if isinstance(subject, Comment) else subject.title
        if isinstance(subject, Artifact):
            document["subject"] |= {"key": subject.key, "status": subject.status}
    if actor := Principal.objects.filter(id=event.actor_id).first():
        document["actor"] |= {"handle": actor.handle, "display_name": actor.display_name}
    return document | {"data": event.data}


def _binds_in_secret(event: Event) -> bool:
    """An open file may be attached to something sensitive."""
    if event.type not in BINDING_EVENTS:
        return False
    return not Binding.objects.filter(id=event.data["binding_id"], sensitivity=Sensitivity.NORMAL).exists()


def _slack_message(document: dict[str, Any]) -> dict[str, Any]:
    subject = document["subject"]
    name = _escape(f"{subject.get('key', '')} {subject.get('title', subject['id'])}".strip())
    text = document["type"].replace(".", " ").replace("_", " ").capitalize()
    if who := document["actor"].get("display_name"):
        text += f" by {_escape(who)}"
    return {"text": f"{text}: <{subject['url']}|{name}>" if "url" in subject else f"{text}: {name}"}


def _escape(text: str) -> str:
    # Slack's links and mentions stand in angle brackets. Its imitators also act on a bare @channel and on [text](url).
    return html.escape(text, quote=False).replace("@", "@\u200b").replace("](", "]\u200b(")
