from collections.abc import Callable
from typing import Any, cast

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseNotAllowed, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal
from cortex.core.database_errors import as_refusal
from cortex.core.errors import Code, DomainError
from cortex.web.files.receiving import is_from_script, prepare_for_files
from cortex.web.request import PageRequest, current_workspace
from cortex.web.typed_text import can_hold, hold, release_drafts

# These know nothing of browser sessions: they take an API key, or are open to all.
NOT_PAGES = ("/api/", "/healthz", "/readyz")

PAGE_METHODS = ("GET", "HEAD", "POST")
CONTENT_SECURITY_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)

HEADINGS = {403: "You don’t have access to this", 404: "Nothing here", 409: "This has moved on"}


def is_page(request: HttpRequest) -> bool:
    return not request.path_info.startswith(NOT_PAGES)


class SignInMiddleware(LoginRequiredMiddleware):
    """Every page needs a signed-in person, unless its view is marked `login_not_required`."""

    def process_view(
        self, request: HttpRequest, view_func: Callable[..., HttpResponseBase], view_args: Any, view_kwargs: Any
    ) -> Any:
        if not is_page(request):
            return None
        to_sign_in = super().process_view(request, view_func, view_args, view_kwargs)
        # A redirect would drop a form's text, and htmx would paste the sign-in page into a corner of this one.
        if to_sign_in and (cast(PageRequest, request).htmx or can_hold(request)):
            return hold(request)
        return to_sign_in

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        release_drafts(request, response)
        return response


class PageMiddleware(MiddlewareMixin):
    """Gives a page its actor, time zone and headers, and shows a refusal that no form caught."""

    def process_request(self, request: PageRequest) -> HttpResponse | None:
        if is_page(request) and request.method not in PAGE_METHODS:
            return HttpResponseNotAllowed(PAGE_METHODS)
        try:
            if is_page(request) and isinstance(request.user, Principal):
                request.actor = Actor.of(request.user)
                workspace = current_workspace(request)
                timezone.activate(request.user.time_zone or (workspace.time_zone if workspace else "UTC"))
            if is_page(request):
                prepare_for_files(request)
        except (OperationalError, DomainError) as error:  # Django passes only a view's to process_exception.
            return self.process_exception(request, error)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        refusal = error if isinstance(error, DomainError) else as_refusal(error)
        if not (is_page(request) and refusal):
            return None
        status = refusal.code.http_status
        if is_from_script(request):
            return JsonResponse({"error": refusal.message}, status=status)
        if refusal.code == Code.SERVER_UNAVAILABLE:
            return HttpResponse(render_to_string("503.html"), status=status, headers={"Retry-After": "2"})
        context = {"heading": HEADINGS.get(status, "That didn’t work"), "message": refusal.message, "status": status}
        return render(request, "errors/refusal.html", context, status=status)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        timezone.deactivate()  # The thread goes on to serve someone else.
        if is_page(request):
            response.headers.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
            # Not no-store, with which the Back button would lose what was typed.
            response.headers.setdefault("Cache-Control", "private, no-cache")
        return response
