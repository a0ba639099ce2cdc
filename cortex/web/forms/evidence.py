import re

from django import forms

from artifacts.references import Reference
from cortex.web.converters import PATTERNS
from cortex.web.forms.base import ActionForm


class EvidenceForm(ActionForm):
    ref = forms.CharField(
        label="Link or ID", help_text="A web address, or the ID of an artifact, thread, comment or observation."
    )
    note = forms.CharField(label="What it shows", required=False)

    def reference(self, site: str) -> Reference:
        """The address of an artifact on this site stands for the artifact itself."""
        ref = self.cleaned_data["ref"]
        own = re.fullmatch(rf"{re.escape(site)}artifacts/({PATTERNS['artifact']})(?:[?#].*)?", ref)
        return Reference.parse(own[1] if own else ref, self.cleaned_data["note"])
