"""The refusals that an action can give. Each adapter turns them into its own form."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import StrEnum


class Code(StrEnum):
    """Error codes are part of the public API: add to them, never rename."""

    VALIDATION_ERROR = "VALIDATION_ERROR"
    REF_INVALID_REFERENCE = "REF_INVALID_REFERENCE"
    REF_SELF_REFERENCE = "REF_SELF_REFERENCE"
    REF_CIRCULAR_REFERENCE = "REF_CIRCULAR_REFERENCE"
    PAGINATION_INVALID_CURSOR = "PAGINATION_INVALID_CURSOR"
    AUTH_MISSING_TOKEN = "AUTH_MISSING_TOKEN"
    AUTH_INVALID_TOKEN = "AUTH_INVALID_TOKEN"
    AUTH_EXPIRED_TOKEN = "AUTH_EXPIRED_TOKEN"
    AUTH_REVOKED_TOKEN = "AUTH_REVOKED_TOKEN"
    AUTH_INSUFFICIENT_SCOPE = "AUTH_INSUFFICIENT_SCOPE"
    AUTHZ_FORBIDDEN = "AUTHZ_FORBIDDEN"
    AUTHZ_TRUST_TIER_REQUIRED = "AUTHZ_TRUST_TIER_REQUIRED"
    AUTHZ_SENSITIVITY_CLEARANCE = "AUTHZ_SENSITIVITY_CLEARANCE"
    RESOURCE_NOT_FOUND = "RESOURCE_NOT_FOUND"
    METHOD_NOT_ALLOWED = "METHOD_NOT_ALLOWED"
    CONFLICT_STATE_TRANSITION = "CONFLICT_STATE_TRANSITION"
    CONFLICT_VERSION = "CONFLICT_VERSION"
    CONFLICT_DUPLICATE = "CONFLICT_DUPLICATE"
    IDEMPOTENCY_CONFLICT = "IDEMPOTENCY_CONFLICT"
    BIZ_ARTIFACT_SUPERSEDED = "BIZ_ARTIFACT_SUPERSEDED"
    ASSET_DELETE_BLOCKED = "ASSET_DELETE_BLOCKED"
    ASSET_INTEGRITY_MISMATCH = "ASSET_INTEGRITY_MISMATCH"
    CONTENT_TOO_LARGE = "CONTENT_TOO_LARGE"
    BIZ_ARTIFACT_REQUIRES_EVIDENCE = "BIZ_ARTIFACT_REQUIRES_EVIDENCE"
    BIZ_SUBCORTEX_NOT_ACTIVE = "BIZ_SUBCORTEX_NOT_ACTIVE"
    RATE_LIMIT_EXCEEDED = "RATE_LIMIT_EXCEEDED"
    SERVER_INTERNAL_ERROR = "SERVER_INTERNAL_ERROR"
    SERVER_UNAVAILABLE = "SERVER_UNAVAILABLE"

    @property
    def http_status(self) -> int:
        return next(status for prefix, status in _STATUS_BY_PREFIX if self.startswith(prefix))


# The first match wins, so a code that differs from its family stands before it.
_STATUS_BY_PREFIX = (
    (("VALIDATION_", "REF_", "PAGINATION_"), 400),
    (("AUTH_INSUFFICIENT_SCOPE", "AUTHZ_"), 403),
    (("AUTH_",), 401),
    (("RESOURCE_NOT_FOUND",), 404),
    (("METHOD_NOT_ALLOWED",), 405),
    (("CONFLICT_", "IDEMPOTENCY_CONFLICT", "BIZ_ARTIFACT_SUPERSEDED", "ASSET_"), 409),
    (("CONTENT_TOO_LARGE",), 413),
    (("BIZ_",), 422),
    (("RATE_LIMIT_EXCEEDED",), 429),
    (("SERVER_INTERNAL_ERROR",), 500),
    (("SERVER_UNAVAILABLE",), 503),
)


@dataclass(frozen=True)
class FieldError:
    field: str
    code: str
    message: str


class DomainError(Exception):
    """A refusal, with a message written for the person who caused it."""

    def __init__(self, code: Code, message: str, *, field: str = "", details: Sequence[FieldError] = ()) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.details = [FieldError(field, code.lower(), message)] if field else list(details)


class Invalid(DomainError):
    """One or more fields hold a value that is not allowed."""

    def __init__(self, *details: FieldError) -> None:
        super().__init__(Code.VALIDATION_ERROR, _summary(details), details=details)


def _summary(details: Sequence[FieldError]) -> str:
    return " ".join(f"{detail.field}: {detail.message}" for detail in details)


def invalid(field: str, message: str, code: str = "invalid") -> Invalid:
    return Invalid(FieldError(field, code, message))


def not_found(noun: str) -> DomainError:
    return DomainError(Code.RESOURCE_NOT_FOUND, f"No such {noun}.")


def forbidden(message: str) -> DomainError:
    return DomainError(Code.AUTHZ_FORBIDDEN, message)


def bad_reference(field: str, message: str) -> DomainError:
    return DomainError(Code.REF_INVALID_REFERENCE, message, field=field)


def wrong_state(message: str) -> DomainError:
    return DomainError(Code.CONFLICT_STATE_TRANSITION, message)


def duplicate(field: str, message: str) -> DomainError:
    return DomainError(Code.CONFLICT_DUPLICATE, message, field=field)


@contextmanager
def within(parent: str) -> Iterator[None]:
    """Name the fields of a refusal by their place in a larger request: `ref` becomes `evidence_links[2].ref`."""
    try:
        yield
    except DomainError as error:
        error.details = [replace(detail, field=f"{parent}.{detail.field}") for detail in error.details]
        if isinstance(error, Invalid):
            error.message = _summary(error.details)
        raise
