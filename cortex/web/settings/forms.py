from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.utils import timezone

from cortex.accounts import names
from cortex.accounts.actions.api_keys import DEFAULT_SCOPES
from cortex.accounts.models import Principal, Scope, Tier
from cortex.web.entry.forms import PasswordForm
from cortex.web.forms.base import ActionForm, TextArea

TIERS = {
    Tier.READER: "T0 Reader: reads",
    Tier.CONTRIBUTOR: "T1 Contributor: also comments",
    Tier.MEMBER: "T2 Member: also writes and proposes",
    Tier.STEWARD: "T3 Steward: also decides what is in force",
    Tier.ADMIN: "T4 Admin: also manages the workspace",
}
SCOPES = {
    Scope.READ: "read: see everything that its holder can",
    Scope.WRITE_OBSERVATIONS: "write:observations: record observations",
    Scope.WRITE_THREADS: "write:threads: start threads and comment",
    Scope.WRITE_ARTIFACTS: "write:artifacts: draft, edit and propose",
    Scope.REVIEW: "review: make a steward’s decisions",
    Scope.ADMIN: "admin: manage members, settings and keys",
}


def _time_zones() -> list[tuple[str, str]]:
    return [(zone, zone.replace("_", " ")) for zone in names.time_zones()]


def _expiry(days: str) -> datetime:
    return timezone.now() + timedelta(days=int(days))


class StandingForm(ActionForm):
    tier = forms.TypedChoiceField(choices=TIERS.items(), coerce=int, initial=Tier.MEMBER)
    has_clearance = forms.BooleanField(
        label="Cleared for sensitive content", help_text="An admin always is.", required=False
    )


class InvitationForm(StandingForm):
    email = forms.CharField(required=False, widget=forms.EmailInput, help_text="Optional. Notes whom the link is for.")


class AgentForm(StandingForm):
    handle = forms.CharField(help_text="Letters a to z and digits, such as release-bot.")
    display_name = forms.CharField(label="Name", required=False)
    field_order = ["handle", "display_name"]


class SubcortexForm(ActionForm):
    name = forms.CharField()
    slug = forms.CharField(help_text="A short name for commands and the API, such as payments. It can’t be changed.")
    description_md = TextArea(label="Description", rows=3)
    steward_ids = forms.MultipleChoiceField(
        label="Stewards",
        help_text="They get this subcortex’s reviews. Anyone with tier T3 or T4 can be one.",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, *args: Any, workspace_id: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        eligible = Principal.objects.filter(
            kind=Principal.Kind.HUMAN, memberships__workspace_id=workspace_id, memberships__tier__gte=Tier.STEWARD
        ).order_by("display_name")
        field: Any = self.fields["steward_ids"]
        field.choices = [(person.id, f"{person.display_name} (@{person.handle})") for person in eligible]


class WorkspaceForm(ActionForm):
    name = forms.CharField()
    time_zone = forms.ChoiceField(choices=_time_zones, help_text="Decides on which day a review falls due.")
    require_independent_acceptor = forms.BooleanField(
        label="Require an independent acceptor", help_text="Stewards can’t accept their own text.", required=False
    )


class NewWorkspaceForm(ActionForm):
    name = forms.CharField()
    slug = forms.CharField(help_text="Its name in addresses, such as platform. It can’t be changed.")
    time_zone = forms.ChoiceField(choices=_time_zones, initial="UTC")


class CurrentPassword(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"}), **kwargs)


class ProfileForm(ActionForm):
    display_name = forms.CharField(label="Name")
    time_zone = forms.ChoiceField(choices=lambda: [("", "The workspace’s"), *_time_zones()], required=False)
    email = forms.CharField(required=False, widget=forms.EmailInput, help_text="Password resets go here.")
    current_password = CurrentPassword(required=False, help_text="Needed only to change your email address.")


class ChangePasswordForm(PasswordForm):
    current_password = CurrentPassword()
    field_order = ["current_password"]


class KeyForm(ActionForm):
    name = forms.CharField(help_text="What will use it.")
    scopes = forms.MultipleChoiceField(
        choices=SCOPES.items(), initial=list(DEFAULT_SCOPES), widget=forms.CheckboxSelectMultiple
    )
    expires_at = forms.TypedChoiceField(
        label="Expires",
        choices=[("7", "In 7 days"), ("30", "In 30 days"), ("90", "In 90 days"), ("365", "In a year"), ("", "Never")],
        initial="90",
        coerce=_expiry,
        empty_value=None,
        required=False,
    )
