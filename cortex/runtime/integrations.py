"""Reads and checks the environment variables of the optional services: S3, mail, webhooks and single sign-on."""

import re
from email.utils import parseaddr
from importlib.util import find_spec
from ipaddress import IPv4Network, IPv6Network, ip_network
from typing import Any
from urllib.parse import unquote, urlsplit

from cortex.runtime.environment import HOST_PATTERN, LOOPBACK_HOSTS, base_url, has_valid_port, text
from cortex.runtime.errors import StartupError

SMTP_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}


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
        re.fullmatch(rf"https?://{HOST_PATTERN}(:\d+)?(/\S*)?", endpoint.lower()) and has_valid_port(endpoint)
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


def mail_server() -> dict[str, Any]:
    """The parts of CORTEX_SMTP_URL. Without it, the host is empty."""
    url = text("CORTEX_SMTP_URL")
    if url and not (
        re.fullmatch(r"(smtp|smtps|smtp\+starttls)://([^/?#\s]*@)?[^/?#@:\s][^/?#@\s]*/?", url) and has_valid_port(url)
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
    if not re.fullmatch(rf"(https://{HOST_PATTERN}|http://({loopback}))(:\d+)?(/\S*)?", issuer.lower()):
        raise StartupError("CORTEX_OIDC_ISSUER must look like https://login.example.com; http is for loopback only.")
    discovery = "/.well-known/openid-configuration"
    return {
        "provider_id": "oidc",
        "name": text("CORTEX_OIDC_NAME") or "single sign-on",
        "client_id": client_id,
        "secret": secret,
        "settings": {"server_url": issuer.removesuffix(discovery).rstrip("/") + discovery, "oauth_pkce_enabled": True},
    }
