from collections.abc import Iterable
from typing import Any

from django import forms
from django.http import QueryDict

from artifacts.models import Verification
from cortex.accounts.models import Principal
from cortex.web.forms.base import ActionForm, TextArea


class VerifyForm(ActionForm):
    version = forms.IntegerField(widget=forms.HiddenInput)
    status = forms.ChoiceField(
        label="Finding",
        choices=[(Verification.Outcome.VERIFIED, "It is right"), (Verification.Outcome.INCORRECT, "It is incorrect")],
    )
    evidence_link = forms.CharField(
        label="Evidence", help_text="A web address, or the ID of a thread, comment, observation or artifact."
    )
    notes = TextArea(rows=3, help_text="Optional. What you checked, and how.")


class ReassignForm(ActionForm):
    owner_id = forms.CharField(label="New owner", widget=forms.Select)

    def __init__(self, data: QueryDict | None, *, candidates: Iterable[Principal], **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        choices = [(person.id, f"{person.display_name} (@{person.handle})") for person in candidates]
        self.fields["owner_id"].widget.choices = [("", "Choose a member"), *choices]
