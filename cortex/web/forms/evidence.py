import re
from dataclasses import dataclass

from django import forms
from django.http import QueryDict

from artifacts.references import Reference
from cortex.core.ids import ULID_PATTERN
from cortex.web.forms.base import ActionForm

_ID = rf"(?:artifact|thread|comment|obs|asset)_{ULID_PATTERN}"


def reference_to(text: str, note: str, site: str) -> Reference:
    """The address of an artifact, thread, comment, observation or file on this site stands for the thing itself."""
    own = re.fullmatch(rf"{re.escape(site)}(?:artifacts|threads|comments|observations|files)/({_ID})(?:[?#].*)?", text)
    return Reference.parse(own[1] if own else text, note)


def is_reference(text: str) -> bool:
    """As opposed to words to search for."""
    return bool(re.fullmatch(rf"{_ID}|(?i:https?)://.*", text))


class EvidenceForm(ActionForm):
    ref = forms.CharField(
        label="Search, link or ID",
        required=False,
        help_text="Finds artifacts, threads, comments, observations and files, or takes a web address.",
    )
    note = forms.CharField(label="What it shows", required=False)

    def reference(self, site: str) -> Reference:
        return reference_to(self.data.get("pick") or self.cleaned_data["ref"], self.cleaned_data["note"], site)


@dataclass
class EvidenceRows:
    """The editor's list of evidence as notes by ref: as it is now, and as it was when the editor opened."""

    notes: dict[str, str]
    seen: dict[str, str]

    @classmethod
    def sent_in(cls, data: QueryDict) -> "EvidenceRows":
        return cls(_by_prefix(data, "evidence:"), _by_prefix(data, "evidence-seen:"))

    @property
    def references(self) -> list[Reference]:
        return [Reference.parse(ref, note) for ref, note in self.notes.items()]


def _by_prefix(data: QueryDict, prefix: str) -> dict[str, str]:
    names = [name for name in data if name.startswith(prefix) and name.isprintable()]
    return {name.removeprefix(prefix): str(data[name]) for name in names}
