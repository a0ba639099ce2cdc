from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from cortex.accounts.actions.setup import require_setup_token
from cortex.accounts.models import Workspace
from cortex.onboarding import actions as onboarding
from cortex.web.entry.forms import SetupForm
from cortex.web.forms.base import posted, render_form


@login_not_required
@never_cache
@sensitive_post_parameters("password")
def set_up(request: HttpRequest, token: str) -> HttpResponse:
    require_setup_token(token)
    existing = Workspace.objects.filter(is_sample=False).order_by("created_at").first()
    form = SetupForm(posted(request), initial={"workspace_name": existing.name if existing else ""})
    if existing:
        form.fields["workspace_name"].disabled = True
        form.fields["workspace_name"].help_text = "This workspace exists already. You will be its admin."
    if form.is_valid():
        # An existing workspace is found by its slug, which its name need not resemble.
        arguments: dict[str, Any] = form.cleaned_data | ({"workspace_name": existing.slug} if existing else {})
        with form.catching_refusals():
            admin, workspace = onboarding.set_up(token=token, **arguments)
            login(request, admin, settings.AUTHENTICATION_BACKENDS[0])
            return redirect("home", workspace.slug)
    return render_form(request, "account/setup.html", form)
