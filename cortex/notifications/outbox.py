"""The queue of mail. A message is written only when it is sent."""

import logging
import time
from collections.abc import Sequence
from datetime import timedelta
from smtplib import SMTPRecipientsRefused, SMTPResponseException

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from cortex.accounts import names
from cortex.accounts.actions.passwords import MAILED_LIFETIME
from cortex.accounts.models import Principal
from cortex.notifications.letters import write
from cortex.notifications.models import Mail, Notification, Preference

# Longer than a conversation with the mail server can take, so only a dead worker's claim runs out.
CLAIM = timedelta(minutes=2)
FIRST_RETRY = timedelta(seconds=10)
LONGEST_RETRY = timedelta(hours=1)
WORTH_SENDING_FOR = timedelta(days=3)
SECONDS_PER_SWEEP = 10

logger = logging.getLogger(__name__)


def deliver(notifications: Sequence[Notification]) -> None:
    """Save them for the inbox and queue their mail, as each recipient prefers."""
    ids = [each.recipient_id for each in notifications]
    chosen = {(row.principal_id, row.kind): row for row in Preference.objects.filter(principal_id__in=ids)}
    people = Principal.objects.filter(id__in=ids, kind=Principal.Kind.HUMAN).exclude(email="")
    reachable = set(people.values_list("id", flat=True)) if settings.MAIL_IS_ON else set()
    mails = []
    for each in notifications:
        preference = chosen.get((each.recipient_id, each.kind)) or Preference()
        each.in_inbox = preference.inbox
        if preference.mail and each.recipient_id in reachable:
            mails.append(Mail(notification=each, expires_at=each.created_at + WORTH_SENDING_FOR))
    Notification.objects.bulk_create(notifications)
    Mail.objects.bulk_create(mails)


def queue_password_link(*, email: str) -> None:
    """Does the same for every address, so that not even its timing tells who has an account."""
    address = names.clean_email(email)
    if settings.MAIL_IS_ON and address:
        Mail.objects.create(password_link_for=address, expires_at=timezone.now() + MAILED_LIFETIME)


def send_due_mail() -> int:
    sent, deadline = 0, time.monotonic() + SECONDS_PER_SWEEP
    while time.monotonic() < deadline and (mail := claim_next()):
        try:
            sent += _send(mail)
        except Exception as error:
            # Only the kind of failure, since a server's reply may quote the message.
            logger.warning("Attempt %d at %s failed: %s", mail.attempts, mail.id, _describe(error))
            if not _is_final(error):
                wait = min(FIRST_RETRY * 2 ** min(mail.attempts - 1, 20), LONGEST_RETRY)
                Mail.objects.filter(id=mail.id, attempts=mail.attempts).update(due_at=timezone.now() + wait)
                continue
        Mail.objects.filter(id=mail.id).delete()
    return sent


def claim_next() -> Mail | None:
    """The claim commits before the sending starts, so no transaction waits for a mail server."""
    now = timezone.now()
    with transaction.atomic():
        due = Mail.objects.select_for_update(skip_locked=True).filter(due_at__lte=now)
        if mail := due.order_by("-password_link_for", "due_at").first():  # Someone is waiting for a password link.
            mail.attempts, mail.due_at = mail.attempts + 1, now + CLAIM
            mail.save(update_fields=["attempts", "due_at"])
        return mail


def _send(mail: Mail) -> int:
    if mail.expires_at <= timezone.now():
        logger.warning("Gave up on %s, which is too old to send.", mail.id)
        return 0
    message = write(mail) if settings.MAIL_IS_ON else None
    return message.send() if message else 0


def _is_final(error: Exception) -> bool:
    """Only a refused address is. A wrong password or sender is the operator's to mend, and the mail can wait."""
    return isinstance(error, SMTPRecipientsRefused) and all(code >= 500 for code, _ in error.recipients.values())


def _describe(error: Exception) -> str:
    name = type(error).__name__
    return f"{name} {error.smtp_code}" if isinstance(error, SMTPResponseException) else name
