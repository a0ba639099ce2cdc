"""Which kinds a person wants where, and the link that turns mail off without signing in."""

from collections.abc import Iterable, Mapping

from django.core import signing
from django.db import transaction

from cortex.accounts.actor import Actor
from cortex.accounts.models import Principal
from cortex.core.errors import not_found
from cortex.core.locks import hold_lock
from cortex.core.validation import clean_choice
from cortex.notifications.models import Kind, Preference


def preferences_of(principal_id: str) -> dict[str, Preference]:
    chosen = {row.kind: row for row in Preference.objects.filter(principal_id=principal_id)}
    return {kind: chosen.get(kind) or Preference(principal_id=principal_id, kind=kind) for kind in Kind.values}


@transaction.atomic
def set_preferences(*, actor: Actor, changes: Mapping[str, Mapping[str, bool]]) -> None:
    """`changes` is like {"comment": {"mail": False}}. What it leaves out stays as it is."""
    hold_lock("preferences", actor.id)
    current = preferences_of(actor.id)
    for kind, channels in changes.items():
        row = current[clean_choice("kind", kind, Kind)]
        row.inbox, row.mail = channels.get("inbox", row.inbox), channels.get("mail", row.mail)
        row.save()


def stop_mail(*, actor: Actor, kinds: Iterable[str]) -> None:
    set_preferences(actor=actor, changes={kind: {"mail": False} for kind in kinds})


def unsubscribe_token(principal_id: str, kind: str) -> str:
    return _signer().sign(f"{principal_id}.{kind}")


def read_unsubscribe_token(token: str) -> tuple[Actor, Kind]:
    """It never expires, since old mail must keep its way out. All that it can do is turn mail off."""
    try:
        principal_id, kind = _signer().unsign(token).split(".")
        return Actor.of(Principal.objects.get(id=principal_id)), Kind(kind)
    except (signing.BadSignature, Principal.DoesNotExist):
        raise not_found("unsubscribe link. Sign in, and turn mail off in your settings") from None


def _signer() -> signing.Signer:
    return signing.Signer(salt="unsubscribe", sep=".")
