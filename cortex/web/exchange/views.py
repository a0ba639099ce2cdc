from collections import Counter
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from cortex.accounts.actions.workspaces import DEFAULT_SUBCORTEX
from cortex.accounts.models import Subcortex, Tier
from cortex.core.errors import not_found
from cortex.exchange.jobs.actions import confirm_import, discard_import, start_import
from cortex.exchange.jobs.models import ImportJob
from cortex.web.exchange.findings import files_by_reason, warnings_by_topic
from cortex.web.exchange.forms import ImportForm
from cortex.web.forms.base import posted, render_form
from cortex.web.request import PageRequest, enter_workspace, open_workspace

MOST_SHOWN = 200


@require_http_methods(["GET", "HEAD", "POST"])
def start(request: PageRequest, slug: str) -> HttpResponse:
    actor, workspace = request.actor, open_workspace(request, slug)
    actor.require_tier(workspace.id, Tier.MEMBER)
    is_steward = actor.has_tier(workspace.id, Tier.STEWARD)
    active = Subcortex.objects.visible_to(actor).filter(workspace=workspace, status=Subcortex.Status.ACTIVE)
    form = ImportForm(
        posted(request),
        files=request.FILES or None,
        initial={"subcortex_id": active.filter(slug=DEFAULT_SUBCORTEX).values_list("id", flat=True).first()},
        subcortexes=active.order_by("name"),
        is_steward=is_steward,
    )
    if form.is_valid():
        with form.catching_refusals():
            return redirect(start_import(actor=actor, workspace_id=workspace.id, **form.cleaned_data))
    jobs = ImportJob.objects.visible_to(actor).filter(workspace=workspace).defer("report").order_by("-id")
    return render_form(request, "exchange/import.html", form, jobs=jobs[:MOST_SHOWN], is_steward=is_steward)


@require_safe
def read(request: PageRequest, import_id: str) -> HttpResponse:
    job = _open(request, import_id)
    if request.htmx:
        return render(request, "exchange/meter.html", {"job": job}) if job.is_working else HttpResponseClientRefresh()
    return render(request, "exchange/job.html", {"job": job, **(_findings(request, job) if job.report else {})})


@require_safe
def download_report(request: PageRequest, import_id: str) -> HttpResponse:
    job = _open(request, import_id)
    if not job.report:
        raise not_found("report")
    headers = {"Content-Disposition": 'attachment; filename="import-report.json"'}
    return JsonResponse(job.report, json_dumps_params={"indent": 2}, headers=headers)


@require_POST
def confirm(request: PageRequest, import_id: str) -> HttpResponse:
    return redirect(confirm_import(actor=request.actor, job_id=import_id))


@require_POST
def discard(request: PageRequest, import_id: str) -> HttpResponse:
    job = discard_import(actor=request.actor, job_id=import_id)
    messages.success(request, "The upload was discarded.")
    return redirect("import-start", job.workspace.slug)


def _open(request: PageRequest, import_id: str) -> ImportJob:
    job = ImportJob.objects.visible_to(request.actor).filter(id=import_id).select_related("subcortex").first()
    if job is None:
        raise not_found("import")
    enter_workspace(request, job.workspace_id)
    return job


def _findings(request: PageRequest, job: ImportJob) -> dict[str, Any]:
    records = job.report["records"]
    return {
        "counts": dict(Counter(row["action"] for row in records)),
        "page": Paginator(records, MOST_SHOWN).get_page(request.GET.get("page")),
        "warnings": warnings_by_topic(records),
        "skipped": files_by_reason(job.report["skipped"]),
        "most_shown": MOST_SHOWN,
    }
