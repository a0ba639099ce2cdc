"""Pages for people who aren't in yet, or can't get back in."""

from typing import cast

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from cortex.accounts.actions import invitations, passwords
from cortex.accounts.models import Invitation
from cortex.notifications.outbox import queue_password_link
from cortex.web.forms.base import posted, render_form
from cortex.web.request import PageRequest
from cortex.web.settings import oidc
from cortex.web.settings.forms import ForgottenPasswordForm, JoinForm, PasswordForm
from cortex.web.settings.guards import throttle


@login_not_required
@never_cache
@sensitive_post_parameters()
def join(request: HttpRequest, token: str) -> HttpResponse:
    invitation = invitations.open_invitation(token)
    if request.user.is_authenticated:
        return _join_as_oneself(cast(PageRequest, request), invitation, token)
    through_provider = bool(settings.OIDC_NAME) and "through_provider" in request.POST
    form = JoinForm(posted(request), initial={"email": invitation.email}, needs_password=not through_provider)
    if form.is_valid():
        with form.catching_refusals():
            throttle(request, "signup")
            if through_provider:
                del form.cleaned_data["password"]
                return oidc.leave_for_provider(request, sign_up={"token": token, **form.cleaned_data})
            person = invitations.sign_up(token=token, **form.cleaned_data)
            login(request, person, settings.AUTHENTICATION_BACKENDS[0])
            return redirect("home", invitation.workspace.slug)
    return render_form(request, "account/join.html", form, invitation=invitation)


def _join_as_oneself(request: PageRequest, invitation: Invitation, token: str) -> HttpResponse:
    is_member = invitation.workspace_id in request.actor.memberships
    if request.method == "POST" and not is_member:
        invitations.accept_invitation(actor=request.actor, token=token)
        return redirect("home", invitation.workspace.slug)
    return render(request, "account/join.html", {"invitation": invitation, "is_member": is_member})


@login_not_required
def forgotten_password(request: HttpRequest) -> HttpResponse:
    form = ForgottenPasswordForm(posted(request))
    if settings.MAIL_IS_ON and form.is_valid():
        with form.catching_refusals():
            throttle(request, "reset_password", key=form.cleaned_data["email"].lower())
            queue_password_link(**form.cleaned_data)
            messages.success(request, "If an account has that address, a link is on its way. It works for an hour.")
            return redirect("account_login")
    return render_form(request, "account/forgotten_password.html", form)


@login_not_required
@never_cache
@sensitive_post_parameters()
def reset_password(request: HttpRequest, token: str) -> HttpResponse:
    person = passwords.holder_of_password_link(token)
    form = PasswordForm(posted(request))
    if form.is_valid():
        with form.catching_refusals():
            person = passwords.reset_password(token=token, **form.cleaned_data)
            login(request, person, settings.AUTHENTICATION_BACKENDS[0])
            messages.success(request, "Your password is changed.")
            return redirect("start")
    return render_form(request, "account/reset_password.html", form, person=person)
