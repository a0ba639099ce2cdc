"""The lists that are too long for an artifact's own page."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from artifacts.history import history_of
from artifacts.lifecycle import refusal, require_editor
from artifacts.selectors import citing_artifacts, version_list
from cortex.core.pagination import MAX_LIMIT, NEWEST_FIRST, paginate
from cortex.web.request import PageRequest, open_artifact

VERSIONS_SHOWN = 20
EVENTS_SHOWN = 100


@require_safe
def history(request: PageRequest, artifact_id: str) -> HttpResponse:
    actor, artifact = request.actor, open_artifact(request, artifact_id)
    context = {
        "artifact": artifact,
        "versions": Paginator(version_list(artifact), VERSIONS_SHOWN).get_page(request.GET.get("versions")),
        "history": Paginator(history_of(actor, artifact)[::-1], EVENTS_SHOWN).get_page(request.GET.get("timeline")),
        "may_restore": not refusal(require_editor, actor, artifact),
    }
    return render(request, "artifact/history.html", context)


@require_safe
def backlinks(request: PageRequest, artifact_id: str) -> HttpResponse:
    artifact = open_artifact(request, artifact_id)
    sources = citing_artifacts(request.actor, artifact.id)
    page = paginate(sources, NEWEST_FIRST, cursor=request.GET.get("cursor", ""), limit=MAX_LIMIT)
    return render(request, "artifact/all_backlinks.html", {"artifact": artifact, "page": page})
