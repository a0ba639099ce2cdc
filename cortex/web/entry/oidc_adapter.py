"""Who gets in through the provider: a linked account, or someone invited. An email address proves nothing here."""

from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import reverse

from cortex.accounts.actions.invitations import sign_up
from cortex.core.errors import DomainError
from cortex.web.entry import oidc


class ProviderAdapter(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> None:
        details = (sociallogin.state.get("data") or {}).get("sign_up")
        if sociallogin.is_existing and details:  # They have an account after all, and can join with that.
            sociallogin.state["next"] = reverse("invitation", args=[details["token"]])
        if sociallogin.is_existing or sociallogin.state.get("process") == "connect":
            return
        if not details:
            message = (
                f"No account here is linked to that {settings.OIDC_NAME} account. "
                "Open your invitation, or sign in with your password and link it in your settings."
            )
            raise ImmediateHttpResponse(oidc.turn_away(request, message))
        try:
            with transaction.atomic():
                sociallogin.connect(request, sign_up(password=None, **details))
        except DomainError as error:
            messages.error(request, error.message)
            raise ImmediateHttpResponse(redirect("invitation", details["token"])) from None

    def is_open_for_signup(self, request: HttpRequest, sociallogin: Any) -> bool:
        return False

    def get_connect_redirect_url(self, request: HttpRequest, socialaccount: Any) -> str:
        return reverse("settings-password")

    def on_authentication_error(
        self, request: HttpRequest, provider: Any, error: Any = None, exception: Any = None, extra_context: Any = None
    ) -> None:
        raise ImmediateHttpResponse(oidc.failure(request, exception or error))
