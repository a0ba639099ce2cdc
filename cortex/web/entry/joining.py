from typing import cast

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from cortex.accounts.actions import invitations
from cortex.accounts.models import Invitation
from cortex.web.entry import oidc
from cortex.web.entry.forms import JoinForm
from cortex.web.entry.throttling import throttle
from cortex.web.forms.base import posted, render_form
from cortex.web.request import PageRequest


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
