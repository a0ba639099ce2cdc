from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from cortex.core.pagination import NEWEST_FIRST, paginate
from cortex.core.validation import Text
from cortex.notifications.inbox import inbox_of, mark_all_read, set_read
from cortex.notifications.models import Kind
from cortex.notifications.preferences import preferences_of, read_unsubscribe_token, set_preferences, stop_mail
from cortex.notifications.watching import set_watching, subject_of
from cortex.notifications.wording import put_in_words, with_subjects
from cortex.web.request import PageRequest


@require_safe
def inbox(request: PageRequest) -> HttpResponse:
    rows = with_subjects(inbox_of(request.actor, only_unread="unread" in request.GET))
    page = paginate(rows, NEWEST_FIRST, cursor=request.GET.get("cursor", ""), max_count=0)
    told = put_in_words(request.actor, page.rows)
    context = {"page": page, "entries": [(row, told[row.id]) for row in page.rows], "up_to_id": max(told, default="")}
    return render(request, "notifications/inbox.html", context)


@require_POST
def read(request: PageRequest, notification_id: str) -> HttpResponse:
    """Mark one read or unread, and with `open` go on to what it is about."""
    row = set_read(actor=request.actor, notification_id=notification_id, is_read="unread" not in request.POST)
    return redirect(put_in_words(request.actor, [row])[row.id].path if "open" in request.POST else "inbox")


@require_POST
def read_all(request: PageRequest) -> HttpResponse:
    mark_all_read(actor=request.actor, up_to_id=Text(0, 100).clean("up_to_id", request.POST.get("up_to_id", "")))
    return redirect("inbox")


@require_POST
def watch(request: PageRequest, thread_id: str, watching: bool) -> HttpResponse:
    return redirect(subject_of(set_watching(actor=request.actor, thread_id=thread_id, watching=watching)))


def preferences(request: PageRequest) -> HttpResponse:
    if request.method == "POST":
        inbox, mail = request.POST.getlist("inbox"), request.POST.getlist("mail")
        changes = {kind: {"inbox": kind in inbox, "mail": kind in mail} for kind in Kind.values}
        set_preferences(actor=request.actor, changes=changes)
        messages.success(request, "Saved.")
        return redirect("settings-notifications")
    return render(request, "notifications/preferences.html", {"preferences": preferences_of(request.actor.id).values()})


@login_not_required
@csrf_exempt  # A mail client's one-click POST has no cookie. The token is the authority.
@require_http_methods(["GET", "HEAD", "POST"])
def unsubscribe(request: HttpRequest, token: str) -> HttpResponse:
    """A GET only asks, because mail scanners follow links."""
    actor, kind = read_unsubscribe_token(token)
    is_done, everything = request.method == "POST", "everything" in request.POST
    if is_done:
        stop_mail(actor=actor, kinds=Kind.values if everything else [kind])
    context = {"kind": kind.label, "is_done": is_done, "everything": everything}
    return render(request, "notifications/unsubscribe.html", context)
