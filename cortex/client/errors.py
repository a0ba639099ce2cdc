from collections.abc import Sequence

import httpx

from cortex.client.shapes import ArtifactHit, ErrorDetail

NOT_FOUND = "RESOURCE_NOT_FOUND"


class CortexError(Exception):
    """A call failed. `code` is the API's, and `status` is None where the client itself found the fault."""

    code = "UNEXPECTED_RESPONSE"

    def __init__(
        self,
        message: str,
        *,
        code: str | None = None,
        status: int | None = None,
        details: Sequence[ErrorDetail] = (),
        request_id: str | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.code = code or self.code
        self.status = status
        self.details = list(details)
        self.request_id = request_id


class NotConfigured(CortexError):
    code = "NOT_CONFIGURED"


class Unreachable(CortexError):
    """No whole answer came, so a write may or may not have happened."""

    code = "UNREACHABLE"


class DigestMismatch(CortexError):
    code = "DIGEST_MISMATCH"


class AmbiguousKey(CortexError):
    """Numbers count up in each subcortex, so a key such as ADR-0042 can name several artifacts."""

    code = "AMBIGUOUS_KEY"

    def __init__(self, message: str, candidates: Sequence[ArtifactHit] = ()) -> None:
        super().__init__(message)
        self.candidates = list(candidates)


def refusal(response: httpx.Response) -> CortexError:
    try:
        error = response.json()["error"]
        return CortexError(
            error["message"],
            code=error["code"],
            status=response.status_code,
            details=error["details"] or (),
            request_id=error["request_id"],
        )
    except (ValueError, LookupError, TypeError):
        return unexpected(response)


def unexpected(response: httpx.Response) -> CortexError:
    """For what a proxy, a sign-in page or some other server said."""
    said = f"{response.url.copy_with(query=None)} answered {response.status_code} {response.reason_phrase}".strip()
    if response.has_redirect_location:
        advice = f"and points to {response.headers['Location']}. A key never follows a redirect: check CORTEX_URL."
    else:
        advice = "but not as Cortex's API does."
    return CortexError(f"{said}, {advice}", status=response.status_code)
