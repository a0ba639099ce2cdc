from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from cortex.accounts.actions import passwords
from cortex.notifications.outbox import queue_password_link
from cortex.web.entry.forms import ForgottenPasswordForm, PasswordForm
from cortex.web.entry.throttling import throttle
from cortex.web.forms.base import posted, render_form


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
