from typing import Any

from allauth.account.forms import LoginForm
from django import forms

from cortex.web.forms.base import FIELD_ID, ActionForm


class SignInForm(LoginForm):  # type: ignore[misc]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, auto_id=FIELD_ID, **kwargs)
        self.fields["login"].label = "Handle or email"
        self.fields["login"].widget.attrs = {"autocomplete": "username", "autocapitalize": "none", "autofocus": True}
        self.fields["password"].widget.attrs.pop("placeholder", None)
        self.fields["password"].strip = False  # It was stored as typed.


class NewPassword(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        widget = forms.PasswordInput({"autocomplete": "new-password"})
        super().__init__(strip=False, help_text="At least 10 characters.", widget=widget, **kwargs)


class NewAccountForm(ActionForm):
    display_name = forms.CharField(label="Your name", required=False, widget=forms.TextInput({"autocomplete": "name"}))
    handle = forms.CharField(
        help_text="You sign in with it. Letters a to z and digits.",
        widget=forms.TextInput({"autocomplete": "username", "autocapitalize": "none"}),
    )
    email = forms.CharField(required=False, help_text="Optional.", widget=forms.EmailInput({"autocomplete": "email"}))
    password = NewPassword()


class SetupForm(NewAccountForm):
    field_order = ["workspace_name"]

    workspace_name = forms.CharField(help_text="Usually the name of your team or company.")
    with_samples = forms.BooleanField(
        label="Add sample content",
        help_text="It gets a workspace of its own, which you can remove in one click.",
        required=False,
        initial=True,
    )


class JoinForm(NewAccountForm):
    def __init__(self, *args: Any, needs_password: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password"].required = needs_password


class ForgottenPasswordForm(ActionForm):
    email = forms.EmailField(widget=forms.EmailInput({"autocomplete": "email"}))


class PasswordForm(ActionForm):
    password = NewPassword(label="New password")
