"""A real SMTP server on loopback. Ask for `mailbox`, and Cortex's mail is on and arrives in that list."""

import socket
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller


class Mailbox(list):
    """Messages as they arrived. Set `refusal` to an SMTP reply to turn the next ones away."""

    refusal = ""

    async def handle_DATA(self, server, session, envelope):
        if not self.refusal:
            self.append(message_from_bytes(envelope.content, policy=policy.default))
        return self.refusal or "250 OK"


@pytest.fixture
def mailbox(settings):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    received = Mailbox()
    server = Controller(received, hostname="127.0.0.1", port=port, server_hostname="localhost", ready_timeout=30)
    server.start()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.MAIL_IS_ON, settings.EMAIL_HOST, settings.EMAIL_PORT = True, "127.0.0.1", port
    yield received
    server.stop()
