"""A write that is sent again under the same Idempotency-Key happens once."""

import hashlib
import json
from collections.abc import Callable, Sequence
from datetime import timedelta

from django.db import transaction
from django.http import HttpResponse
from django.utils import timezone

from cortex.accounts.actor import Actor
from cortex.api.models import StoredResponse
from cortex.core.errors import Code, DomainError
from cortex.core.locks import hold_lock
from cortex.core.validation import Text

HEADER = "Idempotency-Key"
KEY = Text(1, 255)
KEPT_FOR = timedelta(hours=24)


@transaction.atomic
def run_once(
    actor: Actor,
    key: str,
    request: object,
    write: Callable[[], HttpResponse],
    *,
    path: str = "",
    secrets: Sequence[str] = (),
) -> HttpResponse:
    """`request` is whatever tells two requests apart. A refused write stores nothing, so its key stays free."""
    key = KEY.clean(HEADER, key)
    fingerprint = hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()
    # A twin that arrives meanwhile waits here, and then finds our response.
    hold_lock("idempotency", actor.id, key)
    stored = StoredResponse.objects.filter(principal_id=actor.id, key=key).first()
    if stored and stored.created_at > timezone.now() - KEPT_FOR:
        if stored.fingerprint != fingerprint:
            raise DomainError(Code.IDEMPOTENCY_CONFLICT, "This key was used for another request.", field=HEADER)
        headers = stored.headers | {"X-Idempotency-Replayed": "true"}
        return HttpResponse(stored.body, status=stored.status, headers=headers)
    if stored:
        stored.delete()

    response = write()
    StoredResponse.objects.create(
        principal_id=actor.id,
        key=key,
        path=path,
        fingerprint=fingerprint,
        status=response.status_code,
        headers=dict(response.headers),
        body=_without(secrets, response.content.decode()),
    )
    return response


def _without(secrets: Sequence[str], body: str) -> str:
    if not secrets:
        return body
    envelope = json.loads(body)
    envelope["data"] |= dict.fromkeys(secrets)
    return json.dumps(envelope)
