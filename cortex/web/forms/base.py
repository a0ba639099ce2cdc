"""Forms only turn a request into an action's arguments. The action judges the values."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from django import forms
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

from cortex.core.errors import Code, DomainError

FIELD_ID = "cx-field-%s"


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


class TextArea(forms.CharField):
    """Keeps leading and trailing whitespace, which means something in Markdown."""

    def __init__(self, *, rows: int, **kwargs: Any) -> None:
        super().__init__(strip=False, required=False, widget=forms.Textarea({"rows": rows}), **kwargs)


class OptionalDate(forms.DateField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(required=False, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"), **kwargs)


class ActionForm(forms.Form):
    refusal: DomainError | None = None

    def __init__(self, data: QueryDict | None = None, **kwargs: Any) -> None:
        super().__init__(data, auto_id=FIELD_ID, **kwargs)

    @contextmanager
    def catching_refusals(self) -> Iterator[None]:
        """Put an action's refusal beside the field that it names, or else above the form."""
        try:
            yield
        except DomainError as error:
            self.refusal = error
            self.show_refusal(error)

    def show_refusal(self, error: DomainError) -> None:
        for detail in error.details:
            name = detail.field.rpartition(".")[2]
            self.add_error(name if name in self.fields and not self[name].is_hidden else None, detail.message)
        if not error.details:
            self.add_error(None, error.message)

    def rewrite(self, name: str, value: str) -> None:
        """Change a value that was sent, for the page that shows the form again."""
        data = cast(QueryDict, self.data).copy()
        data[name] = value
        self.data = data

    @property
    def http_status(self) -> int:
        if self.refusal:
            return self.refusal.code.http_status
        return 400 if self.errors else 200


class VersionedForm(ActionForm):
    """Acts on the version that the person was looking at, or not at all."""

    expected_version = forms.IntegerField(
        widget=forms.HiddenInput, error_messages={"required": "The form didn’t say which version it is about."}
    )

    @property
    def has_conflict(self) -> bool:
        return self.refusal is not None and self.refusal.code == Code.CONFLICT_VERSION

    def expect(self, version: int) -> None:
        """Call this only for a page that shows that version, since sending the form again then goes through."""
        self.rewrite("expected_version", str(version))


def render_form(request: HttpRequest, template: str, form: ActionForm, **context: Any) -> HttpResponse:
    return render(request, template, {"form": form, **context}, status=form.http_status)
