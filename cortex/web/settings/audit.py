from typing import Any

from django import forms
from django.db.models import F, Q, QuerySet
from django.http import HttpResponse
from django.views.decorators.http import require_safe

from artifacts.models import Artifact
from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal, Subcortex, Workspace
from cortex.core.pagination import Order, paginate
from cortex.discussions.models import Thread
from cortex.events.models import Event
from cortex.observations.models import Observation
from cortex.web.forms.base import ActionForm, OptionalDate, render_form
from cortex.web.request import PageRequest
from cortex.web.settings.guards import administer
from cortex.web.settings.sentences import NAMED_BY, sentences

LATEST_FIRST = Order("-id", F("id"), descending=True)


class AuditFilter(ActionForm):
    type = forms.ChoiceField(required=False)
    person = forms.CharField(required=False, max_length=41, widget=forms.TextInput({"placeholder": "Handle"}))
    subject = forms.CharField(required=False, max_length=300, widget=forms.TextInput({"placeholder": "Name or ID"}))
    since = OptionalDate(label="From")
    until = OptionalDate(label="To")

    def __init__(self, *args: Any, events: QuerySet[Event]) -> None:
        super().__init__(*args)
        types = events.order_by("type").values_list("type", flat=True).distinct()
        field: Any = self.fields["type"]
        field.choices = [("", "Any"), *((type, type.replace(".", ": ").replace("_", " ")) for type in types)]


@require_safe
def audit_log(request: PageRequest, slug: str) -> HttpResponse:
    workspace = administer(request, slug)
    events = Event.objects.filter(workspace_id=workspace.id)
    form = AuditFilter(request.GET, events=events)
    events = _filtered(events, request.actor, workspace, form.cleaned_data) if form.is_valid() else events.none()
    page = paginate(events, LATEST_FIRST, cursor=request.GET.get("cursor", ""), limit=50)
    return render_form(request, "settings/audit.html", form, page=page, sentences=sentences(request.actor, page.rows))


def _filtered(events: QuerySet[Event], actor: Actor, workspace: Workspace, chosen: dict[str, Any]) -> QuerySet[Event]:
    conditions = {
        "type": chosen["type"],
        "created_at__date__gte": chosen["since"],
        "created_at__date__lte": chosen["until"],
    }
    events = events.filter(**{lookup: value for lookup, value in conditions.items() if value})
    if handle := chosen["person"].removeprefix("@").lower():
        events = events.filter(actor_id__in=Principal.objects.filter(handle=handle).values("id"))
    if text := chosen["subject"]:
        ids = [text, *_ids_named(text, actor, workspace)]
        owners = [(f"data__{key}__in", ids) for key in NAMED_BY]
        events = events.filter(Q(("subject_id__in", ids), *owners, _connector=Q.OR))
    return events


def _ids_named(text: str, actor: Actor, workspace: Workspace) -> list[str]:
    """Up to 200 of each kind."""
    kinds: list[QuerySet[Any]] = [
        Principal.objects.filter(handle=text.removeprefix("@").lower()),
        Subcortex.objects.visible_to(actor).filter(workspace=workspace, name__icontains=text),
        Artifact.objects.visible_to(actor).filter(workspace=workspace, title__icontains=text),
        Thread.objects.visible_to(actor).filter(workspace=workspace, title__icontains=text),
        Observation.objects.visible_to(actor).filter(workspace=workspace, title__icontains=text),
    ]
    return [id for rows in kinds for id in rows.values_list("id", flat=True)[:200]]
