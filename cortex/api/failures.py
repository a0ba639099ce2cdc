"""Whatever goes wrong under the API's path leaves in the error envelope."""

import logging

from django.conf import settings
from django.core.exceptions import DisallowedHost, SuspiciousOperation, TooManyFieldsSent
from django.http import Http404, HttpResponse
from rest_framework import exceptions

from cortex.api.envelope import failure
from cortex.core.database_errors import as_refusal
from cortex.core.errors import Code, DomainError, invalid, not_found

logger = logging.getLogger(__name__)


def respond_to(error: Exception, context: object = None) -> HttpResponse:
    """Also DRF's exception handler."""
    return failure(_as_domain_error(error))


def _as_domain_error(error: Exception) -> DomainError:
    match error:
        case DomainError():
            return error
        case Http404() | exceptions.NotFound():
            return not_found("route")
        case exceptions.MethodNotAllowed():
            return DomainError(Code.METHOD_NOT_ALLOWED, str(error.detail))
        case DisallowedHost():
            return invalid("Host", "This server doesn't answer to that name. Its operator sets CORTEX_ALLOWED_HOSTS.")
        case TooManyFieldsSent():
            return invalid("query", f"Send at most {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} parameters.")
        case exceptions.NotAcceptable() | SuspiciousOperation():
            return DomainError(Code.VALIDATION_ERROR, str(error))
    if refusal := as_refusal(error):
        logger.warning("%s (%s)", refusal.message, str(error).strip().partition("\n")[0])
        return refusal
    logger.error("The API failed", exc_info=error)
    return DomainError(Code.SERVER_INTERNAL_ERROR, "Cortex failed. Its log has the cause under this request's ID.")
