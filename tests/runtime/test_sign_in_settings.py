import pytest

from cortex.runtime import environment, integrations
from cortex.runtime.errors import StartupError


def test_the_mail_server_is_read_from_one_address(monkeypatch):
    monkeypatch.setenv("CORTEX_SMTP_URL", "smtp+starttls://a%40b:p%2Fw@mail.example.com")
    server = integrations.mail_server()
    assert (server["host"], server["port"], server["user"], server["password"]) == (
        "mail.example.com",
        587,
        "a@b",
        "p/w",
    )


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("CORTEX_SMTP_URL", "mail.example.com", integrations.mail_server),
        ("CORTEX_SMTP_URL", "smtp://user:pass/word@host", integrations.mail_server),
        ("CORTEX_SMTP_URL", "smtp://host:99999", integrations.mail_server),
        ("CORTEX_MAIL_FROM", "Cortex", integrations.mail_from),
        ("CORTEX_PROXY_COUNT", "yes", environment.proxy_count),
        ("CORTEX_OIDC_ISSUER", "http://login.example.com", integrations.oidc_provider),
        ("CORTEX_OIDC_CLIENT_ID", "", integrations.oidc_provider),
    ],
)
def test_a_bad_value_is_refused_by_name(monkeypatch, name, value, read):
    for part in ("ISSUER", "CLIENT_ID", "CLIENT_SECRET"):
        monkeypatch.setenv(f"CORTEX_OIDC_{part}", "https://login.example.com")
    monkeypatch.setenv(name, value)
    with pytest.raises(StartupError, match=name):
        read()
