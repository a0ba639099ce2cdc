from typing import Any, cast

from django import forms
from django.http import QueryDict

from artifacts import limits
from artifacts.models import Artifact
from cortex.accounts.actor import Actor
from cortex.accounts.models import Subcortex, Workspace
from cortex.core.sensitivity import Sensitivity
from cortex.web.forms.base import ActionForm, OptionalDate, TextArea, VersionedForm


class TagsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return [tag.strip() for tag in super().clean(value).split(",") if tag.strip()]


class TextFields(ActionForm):
    title = forms.CharField()
    summary_md = TextArea(label="Summary", rows=2, help_text="Optional. A sentence or two, shown in lists.")
    body_md = TextArea(
        label="Text", rows=22, help_text=f"Markdown, as on GitHub. Up to {limits.BODY.maximum:,} characters."
    )


class DetailFields(ActionForm):
    # With the initial values sent back, an edit can leave alone what its author didn't touch.
    tags = TagsField(required=False, help_text="Separated by commas.", show_hidden_initial=True)
    review_by_date = OptionalDate(label="Review by", help_text="When to check it again.", show_hidden_initial=True)
    sensitivity = forms.ChoiceField(
        choices=Sensitivity.choices, help_text="Sensitive text needs clearance to read.", show_hidden_initial=True
    )


class CreateForm(TextFields, DetailFields):
    type = forms.ChoiceField(choices=Artifact.Type.choices)
    subcortex_id = forms.ChoiceField(label="Subcortex")
    supersedes_id = forms.CharField(required=False, empty_value=None, widget=forms.HiddenInput)

    def __init__(self, data: QueryDict | None, *, actor: Actor, workspace: Workspace, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        active = Subcortex.objects.visible_to(actor).filter(workspace=workspace, status=Subcortex.Status.ACTIVE)
        choices = list(active.order_by("name").values_list("id", "name"))
        cast(forms.ChoiceField, self.fields["subcortex_id"]).choices = choices


class ReviseForm(TextFields, VersionedForm):
    version_note = forms.CharField(label="What changed", required=False, help_text="Optional. Shown in the history.")

    def arguments(self) -> dict[str, Any]:
        return self.cleaned_data


class EditForm(ReviseForm, DetailFields):
    stand_alone = forms.BooleanField(label="Don’t replace it", required=False)

    def arguments(self) -> dict[str, Any]:
        """Details have no version to conflict on, so sending an untouched one could undo a colleague's change."""
        untouched = DetailFields.base_fields.keys() - self.changed_data
        arguments = {name: value for name, value in self.cleaned_data.items() if name not in untouched}
        if arguments.pop("stand_alone"):
            arguments["supersedes_id"] = None
        return arguments
