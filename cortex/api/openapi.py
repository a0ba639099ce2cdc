"""Teaches drf-spectacular to describe an `@operation`."""

import inspect
from collections.abc import Iterator
from types import NoneType
from typing import Any, get_args, get_origin, get_type_hints

from django.http import HttpResponseBase
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ResolvedComponent
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse

from cortex.api import idempotency
from cortex.api.endpoint import Operation
from cortex.api.envelope import Paged, WithHeaders
from cortex.api.fields import Body
from cortex.api.json_schema import Schema, schema_of
from cortex.api.shapes.envelope import Failure, Meta, Pagination
from cortex.core.filters import AnyOf, Filters, YesOrNo

_FAILURES = {
    400: "The request is malformed, or names something that doesn't exist.",
    401: "The key is missing, unknown, expired or revoked.",
    403: "The key's scopes, or its principal's tier, role or clearance, don't allow this.",
    404: "There is no such object in the caller's workspaces.",
    409: "This conflicts with the present state.",
    413: "The content is too large.",
    422: "A business rule forbids this.",
    429: "Too many requests. See Retry-After.",
    500: "Cortex failed.",
    503: "The database is not answering. See Retry-After.",
}
_WRITE_ONLY_FAILURES = (409, 413, 422)
_BYTES = {"type": "string", "format": "binary"}
_NOT_IN_A_FORM = ("content_base64", "inline_content")


class OperationSchema(AutoSchema):
    @property
    def handler(self) -> Any:
        return getattr(self.view, self.method.lower())

    @property
    def operation(self) -> Operation:
        operation: Operation = self.handler.operation
        return operation

    def get_operation_id(self) -> str:
        return self.operation.id

    def get_summary(self) -> str:
        return inspect.cleandoc(self.handler.__doc__).partition("\n")[0].rstrip(".")

    def get_description(self) -> str:  # type: ignore[override]
        details = inspect.cleandoc(self.handler.__doc__).partition("\n")[2].strip()
        return f"{details}\n\nScope: {' or '.join(f'`{scope}`' for scope in self.operation.scopes)}.".strip()

    def get_request_serializer(self) -> Any:
        operation = self.operation
        if operation.streams:
            return {operation.streams: _BYTES}
        if operation.takes_file:
            return {"application/json": operation.body, "multipart/form-data": self._form()}
        return None if operation.body is Body else operation.body

    def _form(self) -> Schema:
        in_json = self.resolve_serializer(self.operation.body, "request").schema["properties"]
        properties = {name: schema for name, schema in in_json.items() if name not in _NOT_IN_A_FORM}
        return {"type": "object", "properties": {"file": _BYTES, **properties}, "required": ["file"]}

    def get_override_parameters(self) -> list[Any]:
        operation = self.operation
        parameters: list[Any] = [operation.query] if operation.query else []
        if operation.filters:
            parameters += _filter_parameters(operation.filters)
        parameters += [_header(name, description) for name, description in operation.headers.items()]
        if self.method != "GET" and not operation.streams:
            parameters.append(_header(idempotency.HEADER, "Send the same value again to get the first response."))
        if operation.takes_expected_version:
            parameters.append(_header("If-Match", "The artifact's ETag. Does the same as `expected_version`."))
        return parameters

    def get_response_serializers(self) -> Any:
        result = get_type_hints(self.handler)["return"]
        if get_origin(result) is WithHeaders:
            result = get_args(result)[0]
        failures = {
            status: description
            for status, description in _FAILURES.items()
            if self.method != "GET" or status not in _WRITE_ONLY_FAILURES
        }
        usual = 204 if result is NoneType else self.operation.status
        statuses = {usual: "Done.", **failures, **self.operation.other_statuses}
        return dict(self._response(status, statuses[status], result) for status in sorted(statuses))

    def _response(self, status: int, description: str, result: Any) -> tuple[Any, OpenApiResponse]:
        if status >= 400:
            return status, OpenApiResponse(self._schema(Failure), description)
        if status in (204, 304):
            return status, OpenApiResponse(description=description)
        if result is HttpResponseBase:
            return (status, "*/*"), OpenApiResponse(_BYTES, description)
        return status, OpenApiResponse(self._envelope(result), description)

    def _envelope(self, result: Any) -> Schema:
        parts = {"data": result, "meta": Meta}
        if get_origin(result) is Paged:
            parts |= {"data": list[get_args(result)[0]], "pagination": Pagination}  # type: ignore[misc]
        properties = {name: self._schema(hint) for name, hint in parts.items()}
        return {"type": "object", "properties": properties, "required": list(parts)}

    def _schema(self, hint: Any) -> Schema:
        components: dict[str, Schema] = {}
        schema = schema_of(hint, components)
        for name, component in components.items():
            resolved = ResolvedComponent(name, ResolvedComponent.SCHEMA, component, name)  # type: ignore[no-untyped-call]
            self.registry.register_on_missing(resolved)
        return schema


def without_slash_twins(endpoints: list[Any]) -> list[Any]:
    """Each route answers with a trailing slash too; the schema lists it once."""
    return [endpoint for endpoint in endpoints if not endpoint[0].endswith("/")]


def _header(name: str, description: str) -> OpenApiParameter:
    return OpenApiParameter(name, str, OpenApiParameter.HEADER, description=description)


def _filter_parameters(filters: type[Filters]) -> Iterator[OpenApiParameter]:
    for name, filter in filters.base_filters.items():
        description = filter.extra.get("help_text", "")
        enum = [value for value, _ in filter.extra.get("choices", [])] or None
        if isinstance(filter, YesOrNo):
            yield OpenApiParameter(name, bool, description=description)
        elif isinstance(filter, AnyOf):
            description = description or "Any of these values."
            yield OpenApiParameter(
                name, str, enum=enum, many=True, explode=False, style="form", description=description
            )
        else:
            yield OpenApiParameter(name, str, enum=enum, description=description)
