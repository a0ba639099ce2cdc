from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from cortex.accounts.actions.api_keys import create_api_key, revoke_api_key
from cortex.accounts.actions.principals import update_principal
from cortex.accounts.models import ApiKey
from cortex.core.errors import not_found
from cortex.core.pagination import NEWEST_FIRST, paginate
from cortex.web.entry import oidc
from cortex.web.entry.forms import PasswordForm
from cortex.web.forms.base import posted, render_form
from cortex.web.request import PageRequest
from cortex.web.settings.forms import ChangePasswordForm, KeyForm, ProfileForm
from cortex.web.settings.guards import require_current_password


@sensitive_post_parameters()
def profile(request: PageRequest) -> HttpResponse:
    me = request.actor.principal
    initial = {"display_name": me.display_name, "email": me.email, "time_zone": me.time_zone}
    form = ProfileForm(posted(request), initial=initial)
    if not me.has_usable_password():
        del form.fields["current_password"]
    if form.is_valid():
        with form.catching_refusals():
            current_password = form.cleaned_data.pop("current_password", "")
            if "email" in form.changed_data:  # Whoever controls the address can reset the password.
                require_current_password(request, current_password)
            update_principal(actor=request.actor, principal_id=me.id, **form.cleaned_data)
            messages.success(request, "Saved.")
            return redirect("settings-profile")
    return render_form(request, "settings/form.html", form, heading="Profile", submit="Save")


@sensitive_post_parameters()
def password(request: PageRequest) -> HttpResponse:
    me = request.actor.principal
    form = (ChangePasswordForm if me.has_usable_password() else PasswordForm)(posted(request))
    if form.is_valid():
        with form.catching_refusals():
            require_current_password(request, form.cleaned_data.get("current_password", ""))
            request.user = update_principal(
                actor=request.actor, principal_id=me.id, password=form.cleaned_data["password"]
            )
            update_session_auth_hash(request, request.user)
            messages.success(request, "Your password is changed, and your other browsers are signed out.")
            return redirect("settings-password")
    return render_form(
        request, "settings/password.html", form, heading="Password", submit="Set password", is_linked=oidc.is_linked(me)
    )


@never_cache
def keys(request: PageRequest, agent_id: str = "") -> HttpResponse:
    """One's own keys, or those of an agent that one manages."""
    holder = request.actor.managed_agents().filter(id=agent_id).first() if agent_id else request.actor.principal
    if holder is None:
        raise not_found("agent")
    form, issued = KeyForm(posted(request)), None
    if form.is_valid():
        with form.catching_refusals():
            issued = create_api_key(actor=request.actor, principal_id=holder.id, **form.cleaned_data)
            form = KeyForm()
    rows = ApiKey.objects.visible_to(request.actor).filter(principal=holder, revoked_at=None)
    page = paginate(rows, NEWEST_FIRST, cursor=request.GET.get("cursor", ""))
    return render_form(request, "settings/keys.html", form, holder=holder, issued=issued, page=page)


@require_POST
def revoke_key(request: PageRequest, key_id: str) -> HttpResponse:
    key = revoke_api_key(actor=request.actor, key_id=key_id)
    messages.success(request, f"The key {key.name} no longer works.")
    if key.principal_id == request.actor.id:
        return redirect("settings-keys")
    return redirect("settings-agent-keys", key.principal_id)
