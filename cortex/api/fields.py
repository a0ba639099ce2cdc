"""Serializer fields that refuse a wrong JSON type, where DRF's would quietly convert it."""

import re
from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime
from itertools import islice
from typing import Any, ClassVar

from rest_framework import serializers

from cortex.core import validation
from cortex.core.errors import FieldError, Invalid
from cortex.core.pagination import DEFAULT_LIMIT, MAX_LIMIT
from cortex.core.sensitivity import Sensitivity

MAX_INTEGER = 2**31 - 1
MAX_REPORTED_ERRORS = 50


class String(serializers.CharField):
    def __init__(self, limit: validation.Text | None = None, **kwargs: Any) -> None:
        if limit:
            kwargs = {"max_length": limit.maximum, "min_length": limit.minimum or None, **kwargs}
            kwargs.setdefault("allow_blank", not limit.minimum)
        super().__init__(trim_whitespace=False, **kwargs)

    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            self.fail("invalid")
        return data


class OptionalString(String):
    """May be left out; null means empty."""

    def __init__(self, limit: validation.Text, **kwargs: Any) -> None:
        super().__init__(limit, required=False, allow_null=True, **kwargs)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        return super().run_validation("" if data is None else data)


class Id(String):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(validation.Text(1, 100), **kwargs)


class Integer(serializers.IntegerField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"min_value": 1, "max_value": MAX_INTEGER, **kwargs})

    def to_internal_value(self, data: Any) -> int:
        if type(data) is not int:
            self.fail("invalid")
        return data


class Boolean(serializers.BooleanField):
    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            self.fail("invalid")
        return data


class Choice(serializers.ChoiceField):
    def to_internal_value(self, data: Any) -> Any:
        if type(data) not in (str, int) or data not in self.choices:
            allowed = ", ".join(map(str, self.choices))
            raise serializers.ValidationError(f"Choose one of: {allowed}.", code="invalid_choice")
        return data


class Date(serializers.DateField):
    def to_internal_value(self, value: Any) -> date:
        if not isinstance(value, str) or not re.fullmatch(r"\d{4}-\d\d-\d\d", value, re.ASCII):
            self.fail("invalid", format="YYYY-MM-DD")
        return super().to_internal_value(value)


class Timestamp(serializers.DateTimeField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(default_timezone=UTC, **kwargs)

    def to_internal_value(self, value: Any) -> datetime:
        if not isinstance(value, str):
            self.fail("invalid", format="2025-01-15T12:30:00Z")
        return super().to_internal_value(value)


class Array(serializers.ListField):
    def to_internal_value(self, data: Any) -> list[Any]:
        # Before the items, so that a huge list is refused without checking each of them.
        if isinstance(data, list) and self.max_length and len(data) > self.max_length:
            self.fail("max_length", max_length=self.max_length)
        return super().to_internal_value(data)


class Object(serializers.DictField):
    pass


def tags() -> Array:
    return Array(child=String(validation.TAG), max_length=validation.MAX_TAGS, required=False)


def sensitivity() -> Choice:
    return Choice(Sensitivity.values, required=False)


class Body(serializers.Serializer[Any]):
    """A request body. A field that it doesn't know is refused, since a typo would otherwise lose its value."""

    # Read-only fields that a client may send back as it got them.
    ignored: ClassVar[frozenset[str]] = frozenset()

    def to_internal_value(self, data: Any) -> Any:
        names = data if isinstance(data, Mapping) else ()
        unknown = (name[:100] for name in names if name not in self.fields and name not in self.ignored)
        refusal = [serializers.ErrorDetail("This field can't be set here.", "unknown_field")]
        errors: dict[str, Any] = dict.fromkeys(islice(unknown, MAX_REPORTED_ERRORS), refusal)
        try:
            values = super().to_internal_value(data)
        except serializers.ValidationError as error:
            raise serializers.ValidationError(serializers.as_serializer_error(error) | errors) from None
        if errors:
            raise serializers.ValidationError(errors)
        return values


class PageQuery(serializers.Serializer[Any]):
    cursor = serializers.CharField(default="", allow_blank=True, help_text="From the page before.")
    limit = serializers.IntegerField(
        default=DEFAULT_LIMIT, min_value=1, help_text=f"More than {MAX_LIMIT} is taken as {MAX_LIMIT}."
    )


def validated(serializer: type[serializers.Serializer[Any]], data: Any) -> dict[str, Any]:
    bound = serializer(data=data)
    if not bound.is_valid():
        raise Invalid(*islice(_flattened(bound.errors, ""), MAX_REPORTED_ERRORS))
    return dict(bound.validated_data)


def _flattened(errors: Any, path: str) -> Iterator[FieldError]:
    if isinstance(errors, Mapping):
        for name, nested in errors.items():
            step = f"[{name}]" if isinstance(name, int) else "" if name == "non_field_errors" else f".{name}"
            yield from _flattened(nested, path + step)
    else:
        yield from (FieldError(path.removeprefix(".") or "body", error.code, str(error)) for error in errors)
