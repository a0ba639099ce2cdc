from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from cortex.core.pagination import NEWEST_FIRST, paginate
from cortex.web.forms.base import ActionForm, posted, render_form
from cortex.web.request import PageRequest
from cortex.web.settings.guards import administer
from cortex.webhooks import actions
from cortex.webhooks.models import Webhook
from cortex.webhooks.topics import TOPICS


def _grouped_topics() -> list[tuple[str, list[tuple[str, str]]]]:
    groups = {"": [("*", "Everything")]}
    for topic in TOPICS:
        noun, _, verb = topic.partition(".")
        if verb:
            label = "All of these" if verb == "*" else verb.replace("_", " ").capitalize()
            groups.setdefault("File" if noun == "asset" else noun.capitalize(), []).append((topic, label))
    return list(groups.items())


class WebhookForm(ActionForm):
    url = forms.CharField(label="URL", widget=forms.URLInput)
    format = forms.ChoiceField(label="Body", choices=Webhook.Format.choices)
    events = forms.MultipleChoiceField(
        choices=_grouped_topics(),
        initial=["artifact.proposed", "artifact.accepted", "artifact.deprecated", "artifact.superseded"],
        widget=forms.CheckboxSelectMultiple,
    )
    is_active = forms.BooleanField(label="Active", required=False, initial=True)

    def event_groups(self) -> list[dict[str, Any]]:
        """For settings/webhook_fields.html, which folds away a subject with nothing chosen."""
        boxes = {box.data["value"]: box for box in self["events"].subwidgets}
        groups = [(subject, [boxes[topic] for topic, _ in topics]) for subject, topics in _grouped_topics()]
        return [
            {"subject": subject, "boxes": each, "is_open": any(box.data["selected"] for box in each)}
            for subject, each in groups
        ]


@never_cache
def index(request: PageRequest, slug: str) -> HttpResponse:
    workspace = administer(request, slug)
    form = WebhookForm(posted(request))
    if form.is_valid():
        with form.catching_refusals():
            webhook = actions.create_webhook(actor=request.actor, workspace_id=workspace.id, **form.cleaned_data)
            return render(request, "settings/webhook_secret.html", {"webhook": webhook})
    rows = Webhook.objects.visible_to(request.actor).filter(workspace=workspace).order_by("id")
    return render_form(request, "settings/webhooks.html", form, rows=rows)


def edit(request: PageRequest, slug: str, webhook_id: str) -> HttpResponse:
    webhook = _open(request, slug, webhook_id)
    form = WebhookForm(posted(request), initial={name: getattr(webhook, name) for name in WebhookForm.base_fields})
    if form.is_valid():
        with form.catching_refusals():
            actions.update_webhook(actor=request.actor, webhook_id=webhook.id, **form.cleaned_data)
            messages.success(request, "Saved.")
            return redirect("settings-webhook", slug, webhook.id)
    page = paginate(webhook.deliveries.select_related("event"), NEWEST_FIRST, cursor=request.GET.get("cursor", ""))
    return render_form(request, "settings/webhook.html", form, webhook=webhook, page=page)


@require_POST
@never_cache
def rotate_secret(request: PageRequest, slug: str, webhook_id: str) -> HttpResponse:
    webhook = actions.rotate_secret(actor=request.actor, webhook_id=_open(request, slug, webhook_id).id)
    return render(request, "settings/webhook_secret.html", {"webhook": webhook})


@require_POST
def ping(request: PageRequest, slug: str, webhook_id: str) -> HttpResponse:
    actions.ping(actor=request.actor, webhook_id=_open(request, slug, webhook_id).id)
    messages.success(request, "A ping is on its way. Reload to see how it went.")
    return redirect("settings-webhook", slug, webhook_id)


@require_POST
def redeliver(request: PageRequest, slug: str, webhook_id: str, delivery_id: str) -> HttpResponse:
    actions.redeliver(actor=request.actor, webhook_id=_open(request, slug, webhook_id).id, delivery_id=delivery_id)
    messages.success(request, "It will be sent again.")
    return redirect("settings-webhook", slug, webhook_id)


def delete(request: PageRequest, slug: str, webhook_id: str) -> HttpResponse:
    webhook = _open(request, slug, webhook_id)
    if request.method != "POST":
        return render(request, "settings/webhook_delete.html", {"webhook": webhook})
    actions.delete_webhook(actor=request.actor, webhook_id=webhook.id)
    messages.success(request, "The webhook is deleted.")
    return redirect("settings-webhooks", slug)


def _open(request: PageRequest, slug: str, webhook_id: str) -> Webhook:
    webhook: Webhook = Webhook.objects.filter(workspace=administer(request, slug)).fetch(request.actor, webhook_id)
    return webhook
