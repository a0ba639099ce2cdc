import os
import socket
import subprocess
import sys

import pytest

from cortex.runtime import environment
from cortex.runtime.address import Address
from cortex.runtime.errors import StartupError
from tests.runtime.server import cortex, refusal


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("CORTEX_RATE_LIMITS", "60,120", environment.rate_limits),
        ("CORTEX_RATE_LIMITS", "0,1,2,3,4", environment.rate_limits),
        ("CORTEX_RATE_LIMITS", "fast", environment.rate_limits),
        ("CORTEX_BASE_URL", "cortex.example.com", environment.base_url),
        ("CORTEX_BASE_URL", "https://example.com/cortex", environment.base_url),
        ("CORTEX_BASE_URL", "https://example.com:99999", environment.base_url),
        ("CORTEX_ALLOWED_HOSTS", "https://example.com", environment.allowed_hosts),
        ("CORTEX_SECRET_KEY", "short", environment.secret_key),
        ("CORTEX_LOG_LEVEL", "loud", environment.log_level),
        ("DATABASE_URL", "sqlite:///cortex.db", environment.external_database),
        ("DATABASE_URL", "postgres://user:pass/word@host/cortex", environment.external_database),
        ("DATABASE_URL", "postgres://host", environment.external_database),
        ("REDIS_URL", "localhost:6379", environment.redis_url),
        ("REDIS_URL", "redis://host:port", environment.redis_url),
    ],
)
def test_a_bad_value_is_refused_by_name(monkeypatch, name, value, read):
    monkeypatch.setenv(name, value)
    with pytest.raises(StartupError, match=name):
        read()


def test_a_bad_value_reaches_the_operator_as_one_line(tmp_path):
    assert "CORTEX_RATE_LIMITS" in refusal(cortex(tmp_path, "manage", "check", CORTEX_RATE_LIMITS="fast"))


@pytest.mark.parametrize(
    ("value", "limits"), [("", (60, 120, 300, 600, 1200)), ("OFF", None), ("1, 2, 3, 4, 5", (1, 2, 3, 4, 5))]
)
def test_rate_limits(monkeypatch, value, limits):
    monkeypatch.setenv("CORTEX_RATE_LIMITS", value)
    assert environment.rate_limits() == limits


def python(code, **variables):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=os.environ | variables, capture_output=True, text=True, check=True).stdout


def test_an_https_address_secures_cookies_and_reading_the_settings_writes_nothing(tmp_path):
    output = python(
        "from cortex.settings import *; print(BASE_URL, ALLOWED_HOSTS[0], SESSION_COOKIE_SECURE, CSRF_COOKIE_SECURE)",
        CORTEX_BASE_URL="https://Canon.example.com:8443/",
        CORTEX_HOME=str(tmp_path / "home"),
    )
    assert output.split() == ["https://canon.example.com:8443", "canon.example.com", "True", "True"]
    assert not (tmp_path / "home").exists()


def test_the_help_imports_no_django():
    code = "import sys; from cortex.cli.main import main; main(['--help'], standalone_mode=False); print(*sys.modules)"
    words = python(code).split()
    assert "cortex.cli.serve" in words
    assert "django" not in words


def test_listening_everywhere_allows_this_machines_names_and_no_wildcard():
    address = Address("0.0.0.0", "0.0.0.0", 8000)
    assert address.url == "http://localhost:8000"
    assert {"127.0.0.1", socket.gethostname()} <= set(address.host_names())
    assert "*" not in address.host_names()


def test_an_ipv6_address_is_bracketed():
    assert Address.resolve("::1", 8000).url == "http://[::1]:8000"
