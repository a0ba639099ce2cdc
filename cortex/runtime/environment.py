"""Reads and checks the environment variables. An empty variable counts as unset."""

import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
import platformdirs

from cortex.runtime.errors import StartupError

DEFAULT_RATE_LIMITS = (60, 120, 300, 600, 1200)
LOOPBACK_HOSTS = ("localhost", "127.0.0.1", "[::1]")
LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")
MIN_SECRET_KEY_LENGTH = 32
HOST_PATTERN = r"(?:[a-z0-9.-]+|\[[0-9a-f:.]+\])"


def text(name: str) -> str:
    return os.environ.get(name, "").strip()


def home() -> Path:
    return Path(text("CORTEX_HOME") or platformdirs.user_data_dir("cortex")).expanduser().resolve()


def secret_key() -> str:
    key = text("CORTEX_SECRET_KEY")
    if key and len(key) < MIN_SECRET_KEY_LENGTH:
        raise StartupError(f"CORTEX_SECRET_KEY must have at least {MIN_SECRET_KEY_LENGTH} characters.")
    return key


def external_database() -> dict[str, Any] | None:
    """Django's settings for DATABASE_URL, or None when the embedded database is to be used."""
    if not (url := text("DATABASE_URL")):
        return None
    # The value is never repeated, since it may hold a password.
    refusal = StartupError(
        "DATABASE_URL must look like postgres://user:password@host:5432/name, with special characters percent-encoded."
    )
    if not url.startswith(("postgres://", "postgresql://")):
        raise refusal
    try:
        database = dict(dj_database_url.parse(url))
    except ValueError:
        raise refusal from None
    if not database["NAME"]:
        raise refusal
    return database


def redis_url() -> str:
    url = text("REDIS_URL")
    if url and not (re.fullmatch(r"rediss?://[^/\s]+(/\d*)?(\?\S*)?", url) and has_valid_port(url)):
        raise StartupError("REDIS_URL must look like redis://host:6379/0 or rediss://host:6379/0.")
    return url


def base_url() -> str:
    url = text("CORTEX_BASE_URL").rstrip("/").lower() or "http://127.0.0.1:8000"
    if not (re.fullmatch(rf"https?://{HOST_PATTERN}(:\d+)?", url) and has_valid_port(url)):
        raise StartupError("CORTEX_BASE_URL must look like https://cortex.example.com, with no path.")
    return url


def allowed_hosts() -> list[str]:
    extra = text("CORTEX_ALLOWED_HOSTS").lower().replace(",", " ").split()
    for host in extra:
        if not re.fullmatch(rf"\*|{HOST_PATTERN}", host):
            raise StartupError(f"CORTEX_ALLOWED_HOSTS takes host names with no scheme or port, not {host!r}.")
    public = re.sub(r":\d+$", "", urlsplit(base_url()).netloc)
    return list(dict.fromkeys([public, *LOOPBACK_HOSTS, *extra]))


def rate_limits() -> tuple[int, ...] | None:
    """Requests a minute for tiers 0 to 4, or None for no limit."""
    value = text("CORTEX_RATE_LIMITS").lower()
    if not value:
        return DEFAULT_RATE_LIMITS
    if value == "off":
        return None
    limits = [part.strip() for part in value.split(",")]
    if len(limits) != len(DEFAULT_RATE_LIMITS) or not all(re.fullmatch(r"[1-9][0-9]{0,8}", n) for n in limits):
        raise StartupError(
            f"CORTEX_RATE_LIMITS must be 'off' or five positive numbers such as 60,120,300,600,1200, not {value!r}."
        )
    return tuple(map(int, limits))


def prepares_statements() -> bool:
    value = text("CORTEX_PREPARED_STATEMENTS").lower()
    if value not in ("", "on", "off"):
        raise StartupError(f"CORTEX_PREPARED_STATEMENTS must be 'on' or 'off', not {value!r}.")
    return value != "off"


def mebibytes(name: str, default: int) -> int:
    """A size that is given in MiB, as bytes."""
    value = text(name) or str(default)
    if not re.fullmatch(r"[0-9]{1,9}", value):
        raise StartupError(f"{name} must be a whole number of MiB, not {value!r}.")
    return int(value) * 1024 * 1024


def log_level() -> str:
    level = text("CORTEX_LOG_LEVEL").upper() or "WARNING"
    if level not in LOG_LEVELS:
        raise StartupError(f"CORTEX_LOG_LEVEL must be one of {', '.join(LOG_LEVELS)}, not {level!r}.")
    return level


def log_format() -> str:
    name = text("CORTEX_LOG_FORMAT").lower() or "text"
    if name not in ("text", "json"):
        raise StartupError(f"CORTEX_LOG_FORMAT must be text or json, not {name!r}.")
    return name


def metrics_token() -> str:
    token = text("CORTEX_METRICS_TOKEN")
    if token and not re.fullmatch(r"[!-~]{16,}", token):
        raise StartupError("CORTEX_METRICS_TOKEN must have at least 16 characters, in ASCII and with no spaces.")
    return token


def proxy_count() -> int:
    count = text("CORTEX_PROXY_COUNT") or "0"
    if not re.fullmatch(r"[0-9]", count):
        raise StartupError(f"CORTEX_PROXY_COUNT must be a number from 0 to 9, not {count!r}.")
    return int(count)


def has_valid_port(url: str) -> bool:
    try:
        return urlsplit(url).port != 0
    except ValueError:
        return False
