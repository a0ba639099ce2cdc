"""Getting back in without the password: by mail, through an admin, or through the operator."""

from datetime import timedelta

from django.core.mail import EmailMessage
from django.db import transaction
from django.utils import timezone

from cortex.accounts.actions.principals import update_principal
from cortex.accounts.actor import Actor
from cortex.accounts.models import PasswordLink, Principal, Tier
from cortex.core import mail
from cortex.core.errors import forbidden, not_found
from cortex.core.secrets import digest, new_secret
from cortex.events import log

HANDED_LIFETIME = timedelta(days=1)
MAILED_LIFETIME = timedelta(hours=1)


def why_not_reset(actor: Actor, person: Principal) -> str:
    """Whoever holds the link can become that person, so it must open nothing that its issuer doesn't administer."""
    if person.kind != Principal.Kind.HUMAN or not person.is_active:
        return "Only a person with an active account has a password."
    if actor.is_system:
        return ""
    if actor.id == person.id:
        return "Change your own password under Password."
    theirs = person.memberships.values_list("workspace_id", flat=True)
    administers_all = bool(theirs) and all(actor.has_tier(id, Tier.ADMIN) for id in theirs)
    if actor.is_agent or person.is_first_admin or not administers_all:
        return (
            "This account reaches beyond the workspaces that you administer. "
            f"Whoever runs the server can make a link with: cortex user reset {person.handle}"
        )
    return ""


@transaction.atomic
def issue_password_link(*, actor: Actor, principal_id: str) -> str:
    person = Principal.objects.visible_to(actor).filter(id=principal_id).first()
    if person is None:
        raise not_found("person")
    if reason := why_not_reset(actor, person):
        raise forbidden(reason)
    _record(actor, "password.link_issued", person)
    return _new_link(person, actor.principal, HANDED_LIFETIME)


def password_link_message(*, email: str) -> EmailMessage | None:
    """A new link for whoever has this address. For a background job, where no stranger can time it."""
    people = Principal.objects.filter(kind=Principal.Kind.HUMAN, is_active=True).exclude(email="")
    person = people.filter(email__iexact=email).first()
    if person is None:
        return None
    url = _new_link(person, person, MAILED_LIFETIME)
    subject = "Choose a new Cortex password"
    return mail.compose(to=person.email, subject=subject, template="account/mail/password.txt", person=person, url=url)


def holder_of_password_link(token: str) -> Principal:
    links = PasswordLink.objects.filter(expires_at__gt=timezone.now(), principal__is_active=True)
    link = links.select_related("principal", "issued_by").filter(digest=digest(token)).first()
    # The person may have joined another workspace since, or the admin may have stepped down.
    if link and (link.issued_by == link.principal or not why_not_reset(Actor.of(link.issued_by), link.principal)):
        return link.principal
    raise not_found("password link. It was used or has expired, so ask for a new one")


@transaction.atomic
def reset_password(*, token: str, password: str) -> Principal:
    PasswordLink.objects.select_for_update().filter(digest=digest(token)).first()  # Of two uses at once, one waits.
    actor = Actor.of(holder_of_password_link(token))
    _record(actor, "password.reset", actor.principal)
    return update_principal(actor=actor, principal_id=actor.id, password=password)


def _new_link(person: Principal, issuer: Principal, lifetime: timedelta) -> str:
    token = new_secret()
    PasswordLink.objects.filter(principal=person, issued_by=issuer).delete()
    PasswordLink.objects.create(
        digest=digest(token), principal=person, issued_by=issuer, expires_at=timezone.now() + lifetime
    )
    return mail.absolute_url("password-reset", token)


def _record(actor: Actor, type: str, person: Principal) -> None:
    for workspace_id in person.memberships.values_list("workspace_id", flat=True) or [""]:
        log.record(type, actor_id=actor.id, subject_id=person.id, workspace_id=workspace_id)
