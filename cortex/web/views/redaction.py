from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from artifacts.actions.redact import redact, redactable
from artifacts.models import Artifact
from artifacts.references import Reference, visible_targets
from artifacts.selectors import redactions_for
from cortex.core.erasure import MARK, TEXT
from cortex.core.errors import DomainError
from cortex.web.forms.base import ActionForm, TextArea, posted, render_form
from cortex.web.request import PageRequest, enter_workspace

RECORDS_SHOWN = 20


class RedactionForm(ActionForm):
    # `typed_text` knows this name, and never hands such a form back.
    secret = forms.CharField(
        label="Text to erase",
        widget=forms.Textarea({"rows": 3, "autocomplete": "off", "spellcheck": "false"}),
        help_text=f"Exactly as written, {TEXT.minimum} to {TEXT.maximum:,} characters. It becomes {MARK}.",
    )
    reason = TextArea(rows=2, help_text="Kept, and shown in an artifact’s history.")
    version = forms.IntegerField(required=False, widget=forms.HiddenInput)

    def show_refusal(self, error: DomainError) -> None:
        if error.details and error.details[0].field == "text":
            self.add_error("secret", error.details[0].message)
        else:
            super().show_refusal(error)


@sensitive_post_parameters()
@never_cache
def erase(request: PageRequest, **path: str) -> HttpResponse:
    (subject_id,) = path.values()
    actor, subject = request.actor, redactable(request.actor, subject_id)
    enter_workspace(request, subject.workspace_id)
    form = RedactionForm(posted(request), initial={"version": request.GET.get("version")})
    if form.is_valid():
        with form.catching_refusals():
            values = form.cleaned_data
            redact(actor=actor, subject_id=subject.id, text=values.pop("secret"), **values)
            messages.success(request, "The text is erased here. If it was a credential, replace it as well.")
            return redirect(request.path)
    if form.is_bound:  # The reason too, since it may repeat the text.
        form.rewrite("secret", "")
        form.rewrite("reason", "")

    records = list(redactions_for(actor).filter(subject_id=subject.id).order_by("-id")[:RECORDS_SHOWN])
    others = [Reference.parse(id) for id in (records[0].also_in if records else [])]
    also_in = [
        {"row": row, "kind": row.key if isinstance(row, Artifact) else type.capitalize()}
        for (type, _), row in visible_targets(actor, subject.workspace_id, others).items()
    ]
    return render_form(request, "artifact/redact.html", form, subject=subject, records=records, also_in=also_in)
