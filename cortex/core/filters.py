"""The base for filtersets, which pages and the API share."""

from collections.abc import Sequence
from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet

from cortex.core.errors import FieldError, Invalid

MAX_VALUES = 100


class _CommaSeparatedWidget(forms.TextInput):
    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        # A form with checkboxes repeats the parameter instead.
        given = data.getlist(name) if hasattr(data, "getlist") else [data.get(name) or ""]
        return [value.strip() for values in given for value in values.split(",") if value.strip()]


class _AnyOfField(forms.Field):
    widget = _CommaSeparatedWidget

    def __init__(self, *, choices: Any = None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.item = forms.ChoiceField(choices=choices) if choices else forms.CharField()

    def clean(self, value: list[str]) -> list[str]:
        if len(value) > MAX_VALUES:
            raise forms.ValidationError(f"Give at most {MAX_VALUES} values.", code="max_length")
        return [self.item.clean(item) for item in value]


class AnyOf(django_filters.Filter):  # type: ignore[misc]
    """Takes comma-separated values, and keeps the rows that match any of them."""

    field_class = _AnyOfField

    def __init__(self, field_name: str | None = None, lookup_expr: str = "in", **kwargs: Any) -> None:
        super().__init__(field_name, lookup_expr, **kwargs)

    def filter(self, rows: QuerySet[Any], values: Sequence[Any]) -> Any:
        if self.lookup_expr == "in" and len(values) == 1:  # A foreign key's `in` can't take a placeholder.
            return rows.filter(**{self.field_name: values[0]})
        return super().filter(rows, values)


class YesOrNo(django_filters.TypedChoiceFilter):  # type: ignore[misc]
    """Unlike BooleanFilter, this refuses a misspelt value instead of ignoring it."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        truth = {"true": True, "True": True, "1": True, "false": False, "False": False, "0": False}
        super().__init__(*args, choices=[(word, word) for word in truth], coerce=truth.get, **kwargs)


class Filters(django_filters.FilterSet):  # type: ignore[misc]
    def apply(self) -> QuerySet[Any]:
        self.cleaned()
        rows: QuerySet[Any] = self.qs
        return rows

    def cleaned(self) -> dict[str, Any]:
        """Each filter's value, or a refusal that names each bad parameter."""
        if not self.form.is_valid():
            raise Invalid(
                *(
                    FieldError(field, error["code"], error["message"])
                    for field, errors in self.form.errors.get_json_data().items()
                    for error in errors
                )
            )
        values: dict[str, Any] = self.form.cleaned_data
        return values
