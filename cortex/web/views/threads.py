from django.db.models import Func, IntegerField, OuterRef, Q, Subquery
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from cortex.accounts.models import Tier
from cortex.accounts.names import NAME
from cortex.core.pagination import NEWEST_FIRST, paginate
from cortex.discussions.actions.threads import create_thread, may_manage_thread, update_thread
from cortex.discussions.filters import ThreadFilters
from cortex.discussions.models import Comment, Thread
from cortex.discussions.selectors import mentionable
from cortex.web.discussion import discussion_of
from cortex.web.forms.base import posted, render_form
from cortex.web.forms.discussion import ThreadForm
from cortex.web.images import for_page
from cortex.web.request import PageRequest, enter_workspace, open_workspace
from cortex.web.views.citing import citations

MAX_SUGGESTIONS = 6


def open_thread(request: PageRequest, thread_id: str) -> Thread:
    thread: Thread = Thread.objects.select_related("created_by", "subcortex").fetch(request.actor, thread_id)
    enter_workspace(request, thread.workspace_id)
    return thread


@require_safe
def index(request: PageRequest, slug: str) -> HttpResponse:
    visible = Thread.objects.visible_to(request.actor).filter(workspace=open_workspace(request, slug))
    count = Func("id", function="COUNT", output_field=IntegerField())
    rows = (
        ThreadFilters(request.GET, visible)
        .apply()
        .select_related("created_by", "subcortex")
        .defer("body_md", "body_html")
        .annotate(comment_count=Subquery(Comment.objects.filter(thread=OuterRef("id")).values(count=count)))
    )
    page = paginate(rows, NEWEST_FIRST, cursor=request.GET.get("cursor", ""))
    return render(request, "discussion/threads.html", {"page": page})


@require_safe
def read(request: PageRequest, thread_id: str) -> HttpResponse:
    thread = open_thread(request, thread_id)
    context = {
        "thread": thread,
        "html": for_page(thread.body_html),
        "discussion": discussion_of(request.actor, thread, before=request.GET.get("before", "")),
        "may_manage": not thread.is_review and may_manage_thread(request.actor, thread),
        "citations": citations(request, thread),
    }
    return render(request, "discussion/thread.html", context)


def create(request: PageRequest, slug: str) -> HttpResponse:
    workspace = open_workspace(request, slug)
    request.actor.require_tier(workspace.id, Tier.MEMBER)
    form = ThreadForm(posted(request), actor=request.actor, workspace=workspace)
    if form.is_valid():
        with form.catching_refusals():
            return redirect(create_thread(actor=request.actor, workspace_id=workspace.id, **form.cleaned_data))
    return render_form(request, "discussion/create.html", form, heading="Start a thread", kind="thread")


@require_POST
def set_status(request: PageRequest, thread_id: str) -> HttpResponse:
    return redirect(update_thread(actor=request.actor, thread_id=thread_id, status=request.POST.get("status", "")))


@require_safe
def suggest_mentions(request: PageRequest, thread_id: str) -> HttpResponse:
    thread = Thread.objects.fetch(request.actor, thread_id)
    typed = NAME.at_least(0).clean("q", request.GET.get("q", ""))
    members = mentionable(thread.workspace_id, thread.sensitivity).filter(
        Q(handle__istartswith=typed) | Q(display_name__istartswith=typed) | Q(display_name__icontains=f" {typed}")
    )
    found = members.order_by("handle").values("handle", "display_name")[:MAX_SUGGESTIONS]
    return JsonResponse({"members": list(found)})
