from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict

from artifacts.models import Artifact, Status
from cortex.accounts.models import Subcortex
from cortex.core.errors import DomainError
from cortex.exchange.reading.vocabulary import load_status_map
from cortex.web.forms.base import ActionForm

STATUS_MAP_SUFFIXES = (".toml", ".yaml", ".yml", ".json")


class _ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class ImportForm(ActionForm):
    upload = forms.Field(
        label="A zip of the folder, or some documents",
        widget=_ManyFilesInput,
        error_messages={"required": "Choose a zip, or some documents."},
    )
    subcortex_id = forms.ChoiceField(label="Into the subcortex")
    keep_subcortexes = forms.BooleanField(
        label="Records exported from Cortex keep their own subcortex", initial=True, required=False
    )
    type = forms.ChoiceField(label="Import them as", choices=Artifact.Type, initial=Artifact.Type.ADR, required=False)
    default_status = forms.ChoiceField(
        label="Files that state no status are",
        choices=[("", "Drafts, with a warning"), *Status.choices],
        required=False,
    )
    dialect = forms.ChoiceField(
        label="Markdown dialect",
        choices=[("", "MkDocs only with a mkdocs.yml"), *Artifact.Dialect.choices],
        required=False,
    )
    status_map = forms.FileField(
        label="Status map",
        required=False,
        widget=forms.FileInput({"accept": ",".join(STATUS_MAP_SUFFIXES)}),
        help_text="Your own words for statuses, in YAML, TOML or JSON. For example, “signed off: accepted”.",
    )
    trust_source = forms.BooleanField(
        label="Trust the source",
        required=False,
        help_text="For records imported before: changed text and statuses take effect without a review.",
    )

    def __init__(
        self, data: QueryDict | None, *, subcortexes: QuerySet[Subcortex], is_steward: bool, **kwargs: Any
    ) -> None:
        super().__init__(data, **kwargs)
        self.fields["subcortex_id"].choices = list(subcortexes.values_list("id", "name"))  # type: ignore[attr-defined]
        if not is_steward:
            del self.fields["trust_source"]

    def clean_status_map(self) -> dict[str, str]:
        if not (file := self.cleaned_data["status_map"]):
            return {}
        suffix = next((suffix for suffix in STATUS_MAP_SUFFIXES if file.name.lower().endswith(suffix)), "")
        with TemporaryDirectory() as folder:
            path = Path(folder, f"upload{suffix}")
            with path.open("wb") as copy:
                copy.writelines(file.chunks())
            try:
                return load_status_map(path)
            except DomainError as error:
                raise forms.ValidationError(error.message.replace(path.name, file.name, 1)) from None
