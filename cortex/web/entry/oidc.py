"""Single sign-on. Its libraries are imported on use, so that a server without a provider never loads them."""

import logging
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from cortex.accounts.models import Principal
from cortex.core.errors import not_found, wrong_state
from cortex.web.entry.throttling import throttle
from cortex.web.request import PageRequest

logger = logging.getLogger(__name__)

PROVIDER_ID = "oidc"


@login_not_required
@require_POST
def start(request: HttpRequest) -> HttpResponse:
    """Sign in or, for someone who is signed in, link the provider's account to theirs."""
    throttle(request, "login")
    return leave_for_provider(request)


def leave_for_provider(request: HttpRequest, **data: Any) -> HttpResponse:
    _require_provider()
    from allauth.account.utils import get_next_redirect_url
    from allauth.socialaccount.adapter import get_adapter

    provider = get_adapter().get_provider(request, PROVIDER_ID)
    process = "connect" if request.user.is_authenticated else "login"
    try:
        leaving = provider.redirect(request, process, next_url=get_next_redirect_url(request), data=data)
    except (OSError, KeyError) as error:  # No answer, or one that isn't a discovery document.
        return failure(request, error)
    if "Location" not in leaving:
        return failure(request, "no address to go to")
    # Browsers hold every redirect after a form to the CSP's form-action. A refresh is a navigation of its own.
    return render(request, "socialaccount/leaving.html", {"url": leaving["Location"]})


@login_not_required
def callback(request: HttpRequest, provider_id: str) -> HttpResponse:
    _require_provider()
    from allauth.socialaccount.providers.openid_connect import views

    response: HttpResponse = views.callback(request, provider_id)
    return response


@require_POST
def unlink(request: PageRequest) -> HttpResponse:
    _require_provider()
    if not request.actor.principal.has_usable_password():
        raise wrong_state("Set a password first, or you couldn’t sign in again.")
    _links_of(request.actor.principal).delete()
    messages.success(request, f"{settings.OIDC_NAME} no longer signs you in.")
    return redirect("settings-password")


def is_linked(person: Principal) -> bool:
    return bool(settings.OIDC_NAME) and _links_of(person).exists()


def failure(request: HttpRequest, cause: object) -> HttpResponse:
    logger.warning("Single sign-on failed: %s", cause)
    return turn_away(request, f"Signing in with {settings.OIDC_NAME} didn’t work. The server’s log says why.")


def turn_away(request: HttpRequest, message: str) -> HttpResponse:
    messages.error(request, message)
    return redirect("settings-password" if request.user.is_authenticated else "account_login")


def _links_of(person: Principal) -> Any:
    from allauth.socialaccount.models import SocialAccount

    return SocialAccount.objects.filter(user=person)


def _require_provider() -> None:
    if not settings.OIDC_NAME:
        raise not_found("sign-in provider")
