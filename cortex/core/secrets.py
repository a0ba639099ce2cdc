"""Bearer secrets: API keys and one-time links. Only their digests are stored."""

import hashlib
import secrets


def new_secret(prefix: str = "") -> str:
    return prefix + secrets.token_urlsafe(32)


def digest(secret: str) -> str:
    # 256 random bits can't be guessed, so a slow password hash would only slow each request.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
