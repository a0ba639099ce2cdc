"""Outgoing mail, and the absolute links that go in it."""

import logging

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.urls import reverse

logger = logging.getLogger(__name__)


def absolute_url(route: str, *args: str) -> str:
    """Built on the configured address, since a request's Host header is its sender's to choose."""
    return f"{settings.BASE_URL}{reverse(route, args=args)}"


def try_to_send(*, to: str, subject: str, template: str, **context: object) -> bool:
    """Send plain text now, and say whether the mail server took it."""
    if not (settings.MAIL_IS_ON and to):
        return False
    try:
        send_mail(" ".join(subject.split()), render_to_string(template, context), None, [to])
    except (OSError, ValueError) as error:  # smtplib's errors are OSErrors; Django refuses an address by ValueError.
        logger.warning("Mail was not sent: %s", error)
        return False
    return True
