import socket
import ssl
import subprocess
from ipaddress import ip_address

import pytest

from cortex.runtime import integrations
from cortex.runtime.errors import StartupError
from cortex.webhooks import targets, transport
from cortex.webhooks.targets import Undeliverable
from tests.refusals import refused
from tests.webhooks.receiver import receiving

NOT_PUBLIC = """0.0.0.0 127.0.0.1 10.1.2.3 172.16.0.1 192.168.1.1 169.254.169.254 100.64.0.1 192.0.0.192 198.18.0.1
224.0.0.1 255.255.255.255 168.63.129.16 :: ::1 fe80::1%eth0 fd00::1 fec0::1 ff0e::1 ::ffff:127.0.0.1 ::127.0.0.1
::ffff:0:10.0.0.1 64:ff9b::10.0.0.1 64:ff9b:1::1 2002:a00:1:: 2001::1"""


def test_only_public_addresses_are_allowed_in_whatever_form():
    assert [each for each in NOT_PUBLIC.split() if targets.is_allowed(ip_address(each))] == []
    for each in ("8.8.8.8", "2606:4700::1", "::ffff:8.8.8.8", "64:ff9b::8.8.8.8"):
        assert targets.is_allowed(ip_address(each)), each


def test_the_allow_list_takes_names_and_networks(settings, monkeypatch):
    monkeypatch.setenv("CORTEX_WEBHOOK_ALLOW", "Chat.internal, 10.1.0.0/16")
    settings.WEBHOOK_ALLOW = integrations.webhook_allow_list()
    assert targets.is_allowed(ip_address("10.1.2.3"))
    assert targets.is_allowed(ip_address("10.2.0.1"), "chat.internal")
    assert not targets.is_allowed(ip_address("10.2.0.1"), "not.chat.internal")
    monkeypatch.setenv("CORTEX_WEBHOOK_ALLOW", "10.1.0.0/99")
    with pytest.raises(StartupError, match="CORTEX_WEBHOOK_ALLOW"):
        integrations.webhook_allow_list()


@pytest.mark.parametrize(
    "url",
    ["ftp://a.test", "http://", "http://u:p@a.test", "http://a.test/a b", "http://a.test:99999", "http://[::1]/"],
)
def test_a_bad_url_is_refused(url):
    with refused("VALIDATION_ERROR", "url"):
        targets.clean_url(url)


def test_loopback_is_refused_at_connection_time(receiver, settings):
    settings.WEBHOOK_ALLOW = []
    for host in ("127.0.0.1", "localhost", "2130706433"):
        with pytest.raises(Undeliverable, match="not public"):
            transport.post(receiver.url.replace("127.0.0.1", host), b"{}", {}, seconds=10)
    assert receiver.received == []


def test_a_name_is_looked_up_once_and_all_its_addresses_count(receiver, monkeypatch):
    answers = [["127.0.0.1"], ["127.0.0.1", "127.0.0.2"]]

    def look_up(host, port, *_, **__):
        addresses = answers.pop(0) if host == "a.test" else [host]
        return [(socket.AF_INET, socket.SOCK_STREAM, 6, "", (each, port)) for each in addresses]

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    url = receiver.url.replace("127.0.0.1", "a.test")
    assert transport.post(url, b"{}", {}, seconds=10) == 200
    assert receiver.received[0].headers["Host"] == f"a.test:{receiver.server_port}"
    with pytest.raises(Undeliverable, match="not public"):
        transport.post(url, b"{}", {}, seconds=10)


def test_a_reply_that_drips_is_cut_off(receiver):
    receiver.is_stalling = True
    with pytest.raises(Undeliverable, match="No reply within"):
        transport.post(receiver.url, b"{}", {}, seconds=0.3)


def test_the_certificate_must_be_for_the_name(settings, tmp_path, monkeypatch):
    pem = tmp_path / "both.pem"
    command = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost"
    subprocess.run([*command.split(), "-keyout", pem, "-out", pem], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(pem)
    monkeypatch.setenv("SSL_CERT_FILE", str(pem))
    monkeypatch.setattr(transport, "_tls", transport._tls.__wrapped__)
    monkeypatch.setattr(transport, "resolve", lambda host, port: ["127.0.0.1"])
    with receiving(tls) as server:
        assert transport.post(f"https://localhost:{server.server_port}", b"{}", {}, seconds=10) == 200
        with pytest.raises(Undeliverable, match="certificate"):
            transport.post(f"https://other.test:{server.server_port}", b"{}", {}, seconds=10)
