"""Outgoing mail, and the absolute links that go in it."""

import logging
from collections.abc import Mapping
from email.header import Header
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.template.loader import render_to_string
from django.urls import reverse

from cortex.core.ids import new_id

logger = logging.getLogger(__name__)


def absolute_url(route: str, *args: str) -> str:
    """Built on the configured address, since a request's Host header is its sender's to choose."""
    return f"{settings.BASE_URL}{reverse(route, args=args)}"


def compose(
    *,
    to: str,
    subject: str,
    template: str,
    html_template: str = "",
    message_id: str = "",
    headers: Mapping[str, str] | None = None,
    **context: object,
) -> EmailMultiAlternatives:
    host = (urlsplit(settings.BASE_URL).hostname or "localhost").encode("idna").decode().replace(":", "-")
    standard = {"Message-ID": f"<{message_id or new_id('mail')}@{host}>", "Auto-Submitted": "auto-generated"}
    message = EmailMultiAlternatives(
        _as_header(subject), render_to_string(template, context), to=[to], headers={**standard, **(headers or {})}
    )
    if html_template:
        message.attach_alternative(render_to_string(html_template, context), "text/html")
    return message


def try_to_send(*, to: str, subject: str, template: str, **context: object) -> bool:
    """Send plain text now, and say whether the mail server took it."""
    if not (settings.MAIL_IS_ON and to):
        return False
    try:
        compose(to=to, subject=subject, template=template, **context).send()  # type: ignore[arg-type]
    except (OSError, ValueError) as error:  # smtplib's errors are OSErrors; Django refuses an address by ValueError.
        logger.warning("Mail was not sent: %s", error)
        return False
    return True


def _as_header(text: str) -> str:
    line = " ".join(text.split())
    # A mail client would decode what looks like an encoded word, unless that is itself encoded.
    return Header(line, "utf-8").encode(linesep="") if "=?" in line else line
