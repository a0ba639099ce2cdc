from django.db import Error, InterfaceError, OperationalError
from psycopg import errors

from cortex.core.errors import Code, DomainError


def as_refusal(error: BaseException) -> DomainError | None:
    """The database failures that aren't bugs, and after which trying again makes sense."""
    if not isinstance(error, Error):
        return None
    if isinstance(error.__cause__, errors.DeadlockDetected | errors.ForeignKeyViolation):
        return DomainError(
            Code.CONFLICT_VERSION, "Something that this relies on changed at the same moment. Try again."
        )
    if isinstance(error, OperationalError | InterfaceError):
        return DomainError(Code.SERVER_UNAVAILABLE, "The database is not answering. Try again shortly.")
    return None
