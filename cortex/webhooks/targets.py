"""Where a webhook may point. A workspace's admin must not be able to reach the server's own network through it."""

import re
import socket
from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

from django.conf import settings

from cortex.core.errors import invalid
from cortex.core.validation import Text

Address = IPv4Address | IPv6Address

URL = Text(1, 2000)
NOT_PUBLIC = "The address is not public. The operator can allow it in CORTEX_WEBHOOK_ALLOW."

_NAT64 = ip_network("64:ff9b::/96")
_GLOBAL_UNICAST = ip_network("2000::/3")
# Named here because `is_global` passes them in some versions of Python. The second is Azure's host agent.
_SPECIAL = [ip_network(each) for each in ("192.0.0.0/24", "168.63.129.16", "192.88.99.0/24", "2001::/23", "3fff::/20")]
_SHAPE = re.compile(r"(?i:https?)://(?:[\w-]{1,63}(?:\.[\w-]{1,63})*\.?|\[[0-9a-fA-F:.]+\])(?::\d+)?(?:[/?][!-~]*)?")


class Undeliverable(Exception):
    """Its message goes in the delivery log, so it never quotes the receiver."""


def clean_url(value: str) -> str:
    """Refuses what is plainly wrong. A name is judged at each connection, since its addresses can change."""
    url = URL.clean("url", value)
    try:
        parts = urlsplit(url)
        is_valid = url.isascii() and _SHAPE.fullmatch(url) and parts.port != 0
    except ValueError:
        is_valid = False
    if not is_valid:
        raise invalid("url", "Give an http or https URL in ASCII, with no spaces and no user name or password.")
    with suppress(ValueError):
        if not is_allowed(ip_address(parts.hostname or "")):
            raise invalid("url", NOT_PUBLIC)
    return url


def resolve(host: str, port: int) -> list[str]:
    """The host's addresses, if every one is allowed. Connect to these, and never look the name up again."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise Undeliverable("The host name was not found.") from None
    addresses = list(dict.fromkeys(str(address[0]) for *_, address in found))
    if not all(is_allowed(ip_address(address), host) for address in addresses):
        raise Undeliverable(NOT_PUBLIC)
    return addresses


def is_allowed(address: Address, host: str = "") -> bool:
    for entry in settings.WEBHOOK_ALLOW:
        if entry == host.removesuffix(".") if isinstance(entry, str) else address in entry:
            return True
    return is_public(address)


def is_public(address: Address) -> bool:
    if isinstance(address, IPv6Address):
        carried = IPv4Address(address.packed[-4:]) if address in _NAT64 else address.ipv4_mapped or address.sixtofour
        if carried is not None:
            return is_public(carried)
        if address not in _GLOBAL_UNICAST:
            return False
    return address.is_global and not address.is_multicast and not any(address in each for each in _SPECIAL)
