"""The forms that handles, slugs, addresses and time zones must have."""

import re
from functools import cache
from zoneinfo import available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from cortex.core.errors import invalid
from cortex.core.validation import Text

NAME = Text(1, 100)
HANDLE = Text(1, 40)
SLUG = Text(1, 50)
EMAIL = Text(0, 254)
HANDLE_PATTERN = r"[a-z0-9](?:[a-z0-9._-]*[a-z0-9])?"


def clean_handle(value: str) -> str:
    handle = HANDLE.clean("handle", value).lower()
    if not re.fullmatch(HANDLE_PATTERN, handle):
        raise invalid("handle", "Use letters a to z and digits, with '.', '-' or '_' between them.")
    return handle


def clean_slug(value: str) -> str:
    slug = SLUG.clean("slug", value).lower()
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]*", slug):
        raise invalid("slug", "Use letters a to z, digits, '-' and '_', starting with a letter or digit.")
    return slug


def name_from_slug(slug: str) -> str:
    return re.sub(r"[-_]+", " ", slug).strip().capitalize()


def clean_email(value: str) -> str:
    email = EMAIL.clean("email", value).lower()
    try:
        if email:
            validate_email(email)
    except ValidationError:
        raise invalid("email", "This is not an email address.") from None
    return email


@cache
def time_zones() -> tuple[str, ...]:
    return tuple(sorted(available_timezones() - {"localtime", "Factory"}))


def clean_time_zone(value: str) -> str:
    if value not in time_zones():
        raise invalid("time_zone", "Use the name of a time zone, such as Europe/Berlin.")
    return value
