from datetime import date, timedelta
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from artifacts.actions import checks
from artifacts.health.growth import in_force_by_month
from artifacts.health.reasons import explained, needs_attention
from artifacts.models import Artifact, Status
from cortex.accounts.models import Subcortex
from cortex.web.request import PageRequest, open_workspace

ROWS_SHOWN = 25
DAYS_AHEAD = 60
PLOT_WIDTH, PLOT_HEIGHT = 600, 160


@require_safe
def overview(request: PageRequest, slug: str) -> HttpResponse:
    actor, workspace = request.actor, open_workspace(request, slug)
    rows = Artifact.objects.visible_to(actor).filter(workspace=workspace)
    area = None
    if subcortex_id := request.GET.get("subcortex_id"):
        area = Subcortex.objects.filter(workspace=workspace).fetch(actor, subcortex_id)
        rows = rows.filter(subcortex=area)
    named, today = rows.select_related("owner", "subcortex"), workspace.today()
    flagged = list(named.filter(needs_attention(actor)).order_by("-updated_at", "-id")[: ROWS_SHOWN + 1])
    reasons = explained(actor, [artifact.id for artifact in flagged])
    upcoming = named.filter(status=Status.ACCEPTED, review_by_date__range=(today, today + timedelta(DAYS_AHEAD)))
    context = {
        "area": area,
        "flagged": [(artifact, reasons.get(artifact.id, [])) for artifact in flagged[:ROWS_SHOWN]],
        "has_more": len(flagged) > ROWS_SHOWN,
        "upcoming": upcoming.order_by("review_by_date", "id")[:ROWS_SHOWN],
        "days_ahead": DAYS_AHEAD,
        "plot": _plot(in_force_by_month(workspace, rows)),
    }
    return render(request, "health/health.html", context)


@require_POST
def retire_check(request: PageRequest, artifact_id: str, check_id: str) -> HttpResponse:
    checks.retire_check(actor=request.actor, artifact_id=artifact_id, check_id=check_id)
    messages.success(request, "The check is retired. A new result brings it back.")
    return redirect("artifact", artifact_id)


def _plot(months: list[tuple[date, int]]) -> dict[str, Any] | None:
    if not months:
        return None
    top, step = max(1, *(count for _, count in months)), PLOT_WIDTH / len(months)
    steps = (
        f"V{PLOT_HEIGHT * (1 - count / top):.1f}H{step * number:.1f}" for number, (_, count) in enumerate(months, 1)
    )
    return {"months": months, "top": top, "first": months[0], "last": months[-1], "steps": "".join(steps)}
