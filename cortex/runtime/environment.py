"""Reads and checks the environment variables. An empty variable counts as unset."""

import os
import re
from email.utils import parseaddr
from importlib.util import find_spec
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import dj_database_url
import platformdirs

from cortex.runtime.errors import StartupError

DEFAULT_RATE_LIMITS = (60, 120, 300, 600, 1200)
LOOPBACK_HOSTS = ("localhost", "127.0.0.1", "[::1]")
LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")
MIN_SECRET_KEY_LENGTH = 32
SMTP_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}

_HOST = r"(?:[a-z0-9.-]+|\[[0-9a-f:.]+\])"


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
    if url and not (re.fullmatch(r"rediss?://[^/\s]+(/\d*)?(\?\S*)?", url) and _has_valid_port(url)):
        raise StartupError("REDIS_URL must look like redis://host:6379/0 or rediss://host:6379/0.")
    return url


def base_url() -> str:
    url = text("CORTEX_BASE_URL").rstrip("/").lower() or "http://127.0.0.1:8000"
    if not (re.fullmatch(rf"https?://{_HOST}(:\d+)?", url) and _has_valid_port(url)):
        raise StartupError("CORTEX_BASE_URL must look like https://cortex.example.com, with no path.")
    return url


def allowed_hosts() -> list[str]:
    extra = text("CORTEX_ALLOWED_HOSTS").lower().replace(",", " ").split()
    for host in extra:
        if not re.fullmatch(rf"\*|{_HOST}", host):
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


def file_storage() -> dict[str, Any]:
    """Django's setting for where files are kept: a bucket if one is named, else the data folder."""
    names = ("BUCKET", "PREFIX", "ENDPOINT", "REGION", "ACCESS_KEY_ID", "SECRET_ACCESS_KEY")
    bucket, prefix, endpoint, region, key_id, secret = values = [text(f"CORTEX_S3_{name}") for name in names]
    if not any(values):
        return {"BACKEND": "cortex.assets.disk.DurableDisk"}
    if not re.fullmatch(r"[\w.-]{3,255}", bucket, re.ASCII):
        raise StartupError("S3 storage needs CORTEX_S3_BUCKET to be a bucket's bare name, such as acme-cortex.")
    if not re.fullmatch(r"(/?\w[\w.-]*(/\w[\w.-]*)*/?)?", prefix, re.ASCII):
        raise StartupError(f"CORTEX_S3_PREFIX must look like cortex/production, not {prefix!r}.")
    if endpoint and not (
        re.fullmatch(rf"https?://{_HOST}(:\d+)?(/\S*)?", endpoint.lower()) and _has_valid_port(endpoint)
    ):
        raise StartupError("CORTEX_S3_ENDPOINT must look like https://s3.example.com.")
    if not re.fullmatch(r"[A-Za-z0-9-]*", region):
        raise StartupError(f"CORTEX_S3_REGION must look like eu-west-1, not {region!r}.")
    if bool(key_id) != bool(secret):
        raise StartupError("Set both CORTEX_S3_ACCESS_KEY_ID and CORTEX_S3_SECRET_ACCESS_KEY, or neither.")
    if not (find_spec("storages") and find_spec("boto3")):
        raise StartupError("CORTEX_S3_BUCKET needs Cortex to be installed with its s3 extra.")
    options = {
        "bucket_name": bucket,
        "location": prefix.strip("/"),
        "endpoint_url": endpoint,
        "region_name": region,
        "access_key": key_id,
        "secret_key": secret,
    }
    return {"BACKEND": "cortex.assets.s3.Bucket", "OPTIONS": {name: value for name, value in options.items() if value}}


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


def mail_server() -> dict[str, Any]:
    """The parts of CORTEX_SMTP_URL. Without it, the host is empty."""
    url = text("CORTEX_SMTP_URL")
    if url and not (
        re.fullmatch(r"(smtp|smtps|smtp\+starttls)://([^/?#\s]*@)?[^/?#@:\s][^/?#@\s]*/?", url) and _has_valid_port(url)
    ):
        raise StartupError(
            "CORTEX_SMTP_URL must look like smtp+starttls://user:password@host:587, smtps://… or smtp://…, "
            "with special characters percent-encoded."
        )
    parts = urlsplit(url)
    return {
        "scheme": parts.scheme,
        "host": parts.hostname or "",
        "port": parts.port or SMTP_PORTS.get(parts.scheme, 25),
        "user": unquote(parts.username or ""),
        "password": unquote(parts.password or ""),
    }


def mail_from() -> str:
    sender = text("CORTEX_MAIL_FROM")
    if sender and not (sender.isprintable() and re.fullmatch(r"[^@\s]+@[^@\s]+", parseaddr(sender)[1])):
        raise StartupError(f"CORTEX_MAIL_FROM must look like Cortex <cortex@example.com>, not {sender!r}.")
    return sender or f"Cortex <cortex@{urlsplit(base_url()).hostname}>"


def webhook_allow_list() -> list[str | IPv4Network | IPv6Network]:
    """Host names and networks that webhooks may reach although they aren't public."""
    entries = text("CORTEX_WEBHOOK_ALLOW").lower().replace(",", " ").split()
    try:
        return [each if re.fullmatch(r"([\w-]+\.)*[a-z][\w-]*", each) else ip_network(each) for each in entries]
    except ValueError as error:
        raise StartupError(f"CORTEX_WEBHOOK_ALLOW takes host names, addresses and networks, but {error}.") from None


def webhook_timeout() -> int:
    seconds = text("CORTEX_WEBHOOK_TIMEOUT") or "10"
    if not re.fullmatch(r"[1-9]|[12][0-9]|30", seconds):
        raise StartupError(f"CORTEX_WEBHOOK_TIMEOUT must be a number of seconds from 1 to 30, not {seconds!r}.")
    return int(seconds)


def proxy_count() -> int:
    count = text("CORTEX_PROXY_COUNT") or "0"
    if not re.fullmatch(r"[0-9]", count):
        raise StartupError(f"CORTEX_PROXY_COUNT must be a number from 0 to 9, not {count!r}.")
    return int(count)


def oidc_provider() -> dict[str, Any] | None:
    """The provider as allauth describes one, or None when single sign-on is off."""
    names = ("CORTEX_OIDC_ISSUER", "CORTEX_OIDC_CLIENT_ID", "CORTEX_OIDC_CLIENT_SECRET")
    issuer, client_id, secret = map(text, names)
    if not (issuer or client_id or secret):
        return None
    if missing := [name for name in names if not text(name)]:
        raise StartupError(f"Single sign-on also needs {' and '.join(missing)}.")
    # TLS is all that vouches for the provider's answers.
    loopback = "|".join(map(re.escape, LOOPBACK_HOSTS))
    if not re.fullmatch(rf"(https://{_HOST}|http://({loopback}))(:\d+)?(/\S*)?", issuer.lower()):
        raise StartupError("CORTEX_OIDC_ISSUER must look like https://login.example.com; http is for loopback only.")
    discovery = "/.well-known/openid-configuration"
    return {
        "provider_id": "oidc",
        "name": text("CORTEX_OIDC_NAME") or "single sign-on",
        "client_id": client_id,
        "secret": secret,
        "settings": {"server_url": issuer.removesuffix(discovery).rstrip("/") + discovery, "oauth_pkce_enabled": True},
    }


def _has_valid_port(url: str) -> bool:
    try:
        return urlsplit(url).port != 0
    except ValueError:
        return False
