from typing import Any, cast

from django import forms
from django.http import QueryDict

from artifacts import limits
from artifacts.models import Artifact
from cortex.accounts.actor import Actor
from cortex.accounts.models import Subcortex, Workspace
from cortex.core.errors import DomainError
from cortex.core.sensitivity import Sensitivity
from cortex.web.forms.base import ActionForm, OptionalDate, TextArea, VersionedForm
from cortex.web.forms.evidence import EvidenceForm, EvidenceRows

_SINGLE_VALUES = ("dialect", "review_by_date", "sensitivity", "supersedes_id")


def split_tags(text: str) -> list[str]:
    return [tag.strip() for tag in text.split(",") if tag.strip()]


class TagsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return split_tags(super().clean(value))


class TextFields(ActionForm):
    title = forms.CharField()
    summary_md = TextArea(label="Summary", rows=2, help_text="Optional. A sentence or two, shown in lists.")
    body_md = TextArea(label="Text", rows=22, help_text=f"Markdown. Up to {limits.BODY.maximum:,} characters.")


class DetailFields(EvidenceForm):
    # With the initial values sent back, an edit can leave alone what its author didn't touch.
    tags = TagsField(required=False, help_text="Separated by commas.", show_hidden_initial=True)
    review_by_date = OptionalDate(label="Review by", help_text="When to check it again.", show_hidden_initial=True)
    sensitivity = forms.ChoiceField(
        choices=Sensitivity.choices, help_text="Sensitive text needs clearance to read.", show_hidden_initial=True
    )
    dialect = forms.ChoiceField(
        choices=Artifact.Dialect.choices,
        required=False,
        initial=Artifact.Dialect.GITHUB.value,
        help_text="MkDocs adds admonitions and tabs.",
        show_hidden_initial=True,
    )
    supersedes_id = forms.CharField(required=False, empty_value=None, show_hidden_initial=True)

    def __init__(self, data: QueryDict | None, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        opened = EvidenceRows(self.initial.get("evidence", {}), self.initial.get("evidence", {}))
        self.evidence = opened if data is None else EvidenceRows.sent_in(data)

    def clean_dialect(self) -> str:
        return str(self.cleaned_data["dialect"] or self["dialect"].initial)

    def show_refusal(self, error: DomainError) -> None:
        # These are about a row of the list, not about the picker's fields of the same names.
        if error.details and error.details[0].field.startswith("evidence_links"):
            self.add_error(None, f"Evidence: {error.details[0].message}")
        else:
            super().show_refusal(error)


class CreateForm(TextFields, DetailFields):
    type = forms.ChoiceField(choices=Artifact.Type.choices)
    subcortex_id = forms.ChoiceField(label="Subcortex")

    def __init__(self, data: QueryDict | None, *, actor: Actor, workspace: Workspace, **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        active = Subcortex.objects.visible_to(actor).filter(workspace=workspace, status=Subcortex.Status.ACTIVE)
        choices = list(active.order_by("name").values_list("id", "name"))
        cast(forms.ChoiceField, self.fields["subcortex_id"]).choices = choices

    def arguments(self) -> dict[str, Any]:
        fields = {name: value for name, value in self.cleaned_data.items() if name not in EvidenceForm.base_fields}
        return fields | {"evidence_links": self.evidence.references}


class ReviseForm(TextFields, VersionedForm):
    version_note = forms.CharField(label="What changed", required=False, help_text="Optional. Shown in the history.")

    def arguments(self) -> dict[str, Any]:
        return self.cleaned_data


class EditForm(ReviseForm, DetailFields):
    def arguments(self) -> dict[str, Any]:
        """Details have no version to conflict on, so sending an untouched one could undo a colleague's change."""
        arguments = {name: self.cleaned_data[name] for name in [*ReviseForm.base_fields, "tags"]}
        arguments |= {name: self.cleaned_data[name] for name in _SINGLE_VALUES if name in self.changed_data}
        return arguments | {
            "tags_seen": split_tags(self.data.get("initial-tags", "")),
            "evidence": self.evidence.notes,
            "evidence_seen": self.evidence.seen,
        }

    def clean(self) -> None:
        """Where two people set the same detail differently, the second is told before theirs counts."""
        for name in _SINGLE_VALUES:
            if name not in self.fields or name not in self.changed_data:
                continue
            now, seen = str(self.initial[name] or ""), self.data.get(f"initial-{name}", "")
            if now not in (seen, self.data.get(name)):
                theirs = "" if name == "supersedes_id" else f" to {now or 'nothing'}"
                self.add_error(name, f"Someone changed this{theirs} meanwhile. Save again to use yours.")
                self.rewrite(f"initial-{name}", now)
