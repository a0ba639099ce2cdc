"""Browse and the artifact page with `as_of`, and what changed between two dates."""

from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from artifacts.models import Artifact, Status
from artifacts.past.changes import changes_between, describe
from artifacts.past.filters import DatedFilters
from artifacts.past.moments import AsOf
from artifacts.past.selectors import artifact_at, evidence_at, rewind, standing_at
from cortex.accounts.actor import Actor
from cortex.accounts.models import Workspace
from cortex.web.request import PageRequest, open_workspace


def browse(request: PageRequest, workspace: Workspace) -> HttpResponse:
    query, dated = request.GET.copy(), _dated(request, workspace)
    query["as_of"] = dated["as_of"]
    filters = DatedFilters(query, actor=request.actor, within=workspace.id)
    page = filters.page(cursor=request.GET.get("cursor", ""), rows_for=_rows)
    choices = {"statuses": Status.choices, "types": Artifact.Type.choices}
    return render(request, "past/browse.html", {"page": page, **choices, **dated})


def _rows(actor: Actor) -> QuerySet[Artifact]:
    return Artifact.objects.select_related("subcortex")


def read(request: PageRequest, today: Artifact) -> HttpResponse:
    actor, dated = request.actor, _dated(request, today.workspace)
    if today.created_at > dated["moment"].instant(today.workspace.time_zone):
        return render(request, "past/not_yet.html", {"today": today, **dated}, status=404)
    artifact: Any = artifact_at(actor, today.id, dated["moment"])
    related = Artifact.objects.visible_to(actor).filter(id__in=[artifact.superseded_by_id, *artifact.predecessor_ids])
    context = {
        "artifact": artifact,
        "today": today,
        "version": artifact.canonical_version,
        "evidence": evidence_at(actor, artifact),
        "relatives": rewind(list(standing_at(actor, dated["moment"], related.order_by("id")))),
    }
    return render(request, "past/artifact.html", context | dated)


@require_safe
def changes(request: PageRequest, slug: str) -> HttpResponse:
    since, until, cursor = (request.GET.get(name, "") for name in ("since", "until", "cursor"))
    page = changes_between(request.actor, open_workspace(request, slug), since, until, cursor=cursor)
    return render(request, "past/changes.html", {"page": page, "changes": [describe(row) for row in page.rows]})


def _dated(request: PageRequest, workspace: Workspace) -> dict[str, Any]:
    """The form sends the time apart from the date. Links carry them as one value."""
    text = "T".join(filter(None, (request.GET["as_of"], request.GET.get("time"))))
    moment = AsOf.parse(text)
    local = moment.instant(workspace.time_zone).astimezone(ZoneInfo(workspace.time_zone))
    clock = "" if moment.clock is None else f"{local:%H:%M}"
    return {"as_of": text, "moment": moment, "past_day": local.date(), "past_clock": clock}
