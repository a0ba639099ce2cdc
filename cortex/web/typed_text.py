"""What someone typed outlives their sign-in, and leaves their browser once it is saved."""

import re
from datetime import timedelta

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

_DRAFT_ID = re.compile("[0-9-]{1,30}")
_DRAFTS_KEPT_FOR = timedelta(days=30)  # as in drafts.js


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return hold(request)


def hold(request: HttpRequest) -> HttpResponse:
    """Refuse a request, and hand its form back for the person to send again. The server keeps none of it."""
    if request.headers.get("HX-Request"):
        return HttpResponse(status=403, headers={"Cortex-Sign-In": reverse("account_login")})
    if not can_hold(request):
        return render(request, "403_csrf.html", status=403)
    fields = [(name, value) for name, values in request.POST.lists() for value in values]
    fields = [(name, value) for name, value in fields if name != "csrfmiddlewaretoken"]
    typed = [value for name, value in fields if name.endswith(("title", "_md", "note", "notes", "reason")) and value]
    return render(request, "editor/held.html", {"fields": fields, "typed": "\n\n".join(typed)}, status=403)


def can_hold(request: HttpRequest) -> bool:
    """Only our own pages' forms: another site's would be one click away from a forged write."""
    is_ours = request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
    if not (request.method == "POST" and is_ours):
        return False
    return not request.FILES and not any("password" in name or name == "secret" for name in request.POST)


def release_drafts(request: HttpRequest, response: HttpResponse) -> None:
    """Tell drafts.js what to forget: a draft once its form went through, and all of a person's when they sign out."""
    actor, match = getattr(request, "actor", None), request.resolver_match
    if not (actor and match and request.method == "POST" and response.status_code in (302, 303)):
        return
    if match.url_name == "account_logout":
        response.set_cookie(f"cx_done_{actor.id}", "1", max_age=_DRAFTS_KEPT_FOR, samesite="Lax")
    elif _DRAFT_ID.fullmatch(draft_id := request.POST.get("draft_id", "")):
        response.set_cookie(f"cx_done_{draft_id}", "1", max_age=_DRAFTS_KEPT_FOR, samesite="Lax")
