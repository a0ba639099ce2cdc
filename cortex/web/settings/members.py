from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from cortex.accounts.actions import invitations, passwords
from cortex.accounts.actions.members import is_last_admin, remove_member, update_member
from cortex.accounts.actions.principals import create_principal
from cortex.accounts.models import Invitation, Membership, Principal, Tier, Workspace
from cortex.core.errors import not_found
from cortex.core.pagination import OLDEST_FIRST, paginate
from cortex.web.forms.base import posted, render_form
from cortex.web.request import PageRequest, open_workspace
from cortex.web.settings.forms import AgentForm, InvitationForm, StandingForm
from cortex.web.settings.guards import administer


@require_safe
def members(request: PageRequest, slug: str) -> HttpResponse:
    workspace = open_workspace(request, slug)
    rows = Membership.objects.visible_to(request.actor).filter(workspace=workspace).select_related("principal")
    page = paginate(rows, OLDEST_FIRST, cursor=request.GET.get("cursor", ""), limit=100)
    return render(request, "settings/members.html", {"page": page})


def member(request: PageRequest, slug: str, principal_id: str) -> HttpResponse:
    workspace = administer(request, slug)
    row = _membership(request, workspace, principal_id)
    form = StandingForm(posted(request), initial={"tier": row.tier, "has_clearance": row.has_clearance})
    if form.is_valid():
        with form.catching_refusals():
            update_member(
                actor=request.actor, workspace_id=workspace.id, principal_id=principal_id, **form.cleaned_data
            )
            messages.success(request, f"Saved {row.principal}.")
            return redirect("settings-members", slug)
    return render_form(
        request,
        "settings/member.html",
        form,
        member=row,
        is_last_admin=is_last_admin(row),
        why_not_reset=passwords.why_not_reset(request.actor, row.principal),
        is_managed_agent=request.actor.managed_agents().contains(row.principal),
    )


def remove(request: PageRequest, slug: str, principal_id: str) -> HttpResponse:
    workspace = administer(request, slug)
    person = _membership(request, workspace, principal_id).principal
    if request.method != "POST":
        return render(request, "settings/member_remove.html", {"person": person})
    remove_member(actor=request.actor, workspace_id=workspace.id, principal_id=principal_id)
    messages.success(request, f"{person} is no longer in {workspace}.")
    return redirect("start") if principal_id == request.actor.id else redirect("settings-members", slug)


@require_POST
@never_cache
def password_link(request: PageRequest, slug: str, principal_id: str) -> HttpResponse:
    person = _membership(request, administer(request, slug), principal_id).principal
    url = passwords.issue_password_link(actor=request.actor, principal_id=person.id)
    return render(request, "settings/password_link.html", {"person": person, "url": url})


def add_agent(request: PageRequest, slug: str) -> HttpResponse:
    workspace = administer(request, slug)
    form = AgentForm(posted(request), initial={"tier": Tier.CONTRIBUTOR})
    if form.is_valid():
        with form.catching_refusals():
            agent = create_principal(
                actor=request.actor, workspace_id=workspace.id, kind=Principal.Kind.AGENT, **form.cleaned_data
            )
            return redirect("settings-agent-keys", agent.id)
    return render_form(request, "settings/form.html", form, heading="Add an agent", submit="Add agent")


@never_cache
def invite(request: PageRequest, slug: str) -> HttpResponse:
    workspace = administer(request, slug)
    form, issued = InvitationForm(posted(request)), None
    if form.is_valid():
        with form.catching_refusals():
            issued = invitations.invite(actor=request.actor, workspace_id=workspace.id, **form.cleaned_data)
            form = InvitationForm()
    if settings.MAIL_IS_ON:
        form.fields["email"].help_text = "Optional. The link is mailed to this address."
    waiting = Invitation.objects.visible_to(request.actor).open().filter(workspace=workspace)
    waiting = waiting.select_related("invited_by").order_by("-id")
    return render_form(request, "settings/invitations.html", form, issued=issued, invitations=waiting)


@require_POST
def revoke_invitation(request: PageRequest, slug: str, invitation_id: str) -> HttpResponse:
    workspace = administer(request, slug)
    invitations.revoke_invitation(actor=request.actor, workspace_id=workspace.id, invitation_id=invitation_id)
    messages.success(request, "That link no longer works.")
    return redirect("settings-invitations", slug)


def _membership(request: PageRequest, workspace: Workspace, principal_id: str) -> Membership:
    rows = Membership.objects.visible_to(request.actor).select_related("principal")
    row: Membership | None = rows.filter(workspace=workspace, principal_id=principal_id).first()
    if row is None:
        raise not_found("member")
    return row
